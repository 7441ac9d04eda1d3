"""The distribution matcher that is a tree of small tables."""
