"""The blocks that find targets."""
