"""cocotb testbenches.

`streams` and `scoreboard` serve any testbench. `suite` holds the tests that every core runs. In `ofdm/`, `link/` and
`radar/`, a module with a core's name holds its `check` against the float model.
"""
