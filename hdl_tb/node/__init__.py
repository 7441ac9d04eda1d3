"""The node's testbench: all that lies around it on a board, a run of many symbols, and the checks of that run."""
