"""The equalizer."""
