"""The channel inverter."""
