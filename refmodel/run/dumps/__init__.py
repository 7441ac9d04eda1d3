"""What the dumps of all simulators and logic analysers share. docs/dumps.md describes it.

A reader in `formats` turns its file into a `table.DumpTable`: named columns, and rows of text. From there one way
leads to the beats of a port, and `beats.read_dump` walks it:

    choice     which signals are tdata, tvalid, the clock and so on
    handshake  which rows are beats
    evidence   the radix, where nothing states it
    radix      a cell's text as bits
"""
