"""One folder for each block, with its bit-true model, its quantisation, its descriptor and its RTL.

A block knows the spec, but not the Design. docs/dev/adding-a-block.md says what each file of a folder holds.
"""
