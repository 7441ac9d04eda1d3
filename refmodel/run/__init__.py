"""Users' data through the bit-true blocks, from file to file. docs/run.md describes it."""
