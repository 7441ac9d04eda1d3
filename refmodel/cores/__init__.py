"""What is wired from blocks: one graph for each subsystem, and the node.

`catalog.py` lists them together with the blocks, and `refmodel/stream/core.py` says what each must provide.
"""
