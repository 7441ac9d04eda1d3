"""Of refmodel/stream/rtl/arithmetic."""
