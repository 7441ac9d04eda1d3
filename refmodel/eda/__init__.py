"""Simulator and synthesis runs."""
