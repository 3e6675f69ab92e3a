"""The branch and bound of Chapter 5, a module per section."""
