"""`solve`, the methods by name, and the choice among them."""
