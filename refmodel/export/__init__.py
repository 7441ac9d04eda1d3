"""A Design as files: ROMs, cores, testbenches, vectors and project lists."""
