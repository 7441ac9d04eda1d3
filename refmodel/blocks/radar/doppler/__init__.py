"""The Doppler filter, and the block that picks its symbols."""
