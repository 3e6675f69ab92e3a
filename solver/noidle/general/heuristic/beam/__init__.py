"""Beam search: build orders job by job, and keep the best few at each length."""
