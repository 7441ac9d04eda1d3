"""The constant-composition distribution matcher (CCDM)."""
