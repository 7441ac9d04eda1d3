"""The float checks of the OFDM blocks."""
