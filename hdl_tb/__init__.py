"""cocotb benches. `streams` and `scoreboard` serve any bench; `suite` holds the tests that every core runs."""
