"""Float -> integer tables."""
