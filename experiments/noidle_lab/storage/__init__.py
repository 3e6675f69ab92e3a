"""The stored formats, and the folders that hold them."""
