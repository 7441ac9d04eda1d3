"""What the methods share in fitting their tables."""
