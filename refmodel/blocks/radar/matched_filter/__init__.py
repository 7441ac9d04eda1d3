"""The matched filter, as far as the power in each range bin or as far as the amplitude."""
