"""The float reference of the link: fading channels, equalizer, matchers and LLR tables."""
