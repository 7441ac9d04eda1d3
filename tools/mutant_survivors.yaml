# The mutants that survive the campaign of docs/mutants.md, each with its mutated line and a model's reason.
#
# equivalent: no legal parameters and no input can show a difference at a wrapper's ports.
# gap: a difference can show, or could not be ruled out, and no bench finds it. It counts against the score.
