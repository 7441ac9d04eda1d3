"""The blocks that the link and the radar share."""
