"""What all blocks and paths share: ports, beats, the descriptor of a core, the graph, stimulus, and the common RTL."""
