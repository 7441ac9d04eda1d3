"""The CFAR detector for a range-Doppler map."""
