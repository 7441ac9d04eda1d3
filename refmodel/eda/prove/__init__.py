"""Formal proofs of the modules that carry the streams. docs/proofs.md says what they prove."""
