"""The float checks of the link's blocks and paths, and the testbench of the whole link."""
