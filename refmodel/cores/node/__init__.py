"""The whole node: transmitter, receiver and radar between a DAC and an ADC."""
