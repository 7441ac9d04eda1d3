"""Of modules that belong to one block."""
