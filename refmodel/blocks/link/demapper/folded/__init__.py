"""The demapper that folds a symbol onto one sector, for GPAS and PSK."""
