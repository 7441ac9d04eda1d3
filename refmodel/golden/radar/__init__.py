"""The float reference of the radar: its scene, its filters, its detectors, and their theory."""
