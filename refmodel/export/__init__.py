"""Integer tables -> files. Everything here returns text by file name; `outputs` writes it."""
