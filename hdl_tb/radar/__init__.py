"""The float checks of the radar's blocks and paths."""
