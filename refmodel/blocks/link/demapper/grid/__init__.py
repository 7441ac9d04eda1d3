"""The demapper that interpolates over the whole plane, for any constellation."""
