"""A user's core in place of ours: its sources, its ports, and the options that describe it."""
