"""Draws an experiment's figures, as PNG and PDF."""
