"""The distribution matcher and its dematcher, which share a code book. Each kind has a folder."""
