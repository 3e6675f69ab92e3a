"""What runs measured, and what may be concluded from it."""
