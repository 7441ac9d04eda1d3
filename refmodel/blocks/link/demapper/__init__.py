"""The demapper, with a folder for each of its methods."""
