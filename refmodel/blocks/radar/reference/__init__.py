"""The radar's reference."""
