"""The demapper of a design whose profiles differ in their labels."""
