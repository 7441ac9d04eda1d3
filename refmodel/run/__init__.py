"""Users' data through the model of any core, from file to file. docs/reference/run.md describes it."""
