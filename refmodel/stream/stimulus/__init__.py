"""Hard traffic for any core, made from its descriptor alone."""
