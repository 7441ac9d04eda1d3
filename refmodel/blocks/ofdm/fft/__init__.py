"""The FFT, alone and within the modulator, the front end, the matched filter and the Doppler filter."""
