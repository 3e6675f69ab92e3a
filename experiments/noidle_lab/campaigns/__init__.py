"""Carries out the runs of an experiment: reuses stored ones, makes the rest, checks them all."""
