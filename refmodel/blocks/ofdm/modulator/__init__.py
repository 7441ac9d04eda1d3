"""The OFDM modulator."""
