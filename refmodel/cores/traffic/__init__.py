"""Realistic traffic for testbenches and vectors. It takes a whole design to make it."""
