"""Formal proofs of the modules that carry the streams. docs/dev/proofs.md says what they prove."""
