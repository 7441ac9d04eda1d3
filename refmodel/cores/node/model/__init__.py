"""The models of the glue between the node's blocks. With those blocks they make its graph, in `core.py`."""
