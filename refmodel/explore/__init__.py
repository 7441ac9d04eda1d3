"""Sweeps, the word-length search, and the paper's figures."""
