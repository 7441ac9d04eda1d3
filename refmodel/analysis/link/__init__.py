"""What fixed point costs the link."""
