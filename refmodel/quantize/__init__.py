"""Float -> integer for a whole design: the order in which its blocks are made, and what spans several of them."""
