"""A Design as hardware: each core's parameters and streams, what to feed it, and what it must answer."""
