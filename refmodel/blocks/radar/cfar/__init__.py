"""The CFAR detector for one OFDM symbol."""
