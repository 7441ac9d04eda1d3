"""Synthesis, and place and route."""
