"""Of refmodel/stream/rtl/flow."""
