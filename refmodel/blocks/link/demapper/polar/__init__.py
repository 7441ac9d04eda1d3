"""The paper's demapper, which works on a symbol's radius and angle."""
