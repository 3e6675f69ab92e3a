"""Methods for any flowshop."""
