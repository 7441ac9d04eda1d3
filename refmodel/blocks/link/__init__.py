"""The blocks that carry data."""
