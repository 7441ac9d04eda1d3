"""Float against fixed."""
