"""What fixed point costs the radar."""
