"""Computes the means, confidence intervals and tests that figures, tables and claims show."""
