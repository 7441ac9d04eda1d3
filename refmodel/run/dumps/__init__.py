"""What all text files share, be they tables, prints, dumps or memory files. docs/reference/dumps.md describes it.

A reader in `formats` turns its file into a `table.DumpTable`: named columns, and rows of text. From there
`beats.read_dump` leads to the beats of a port:

    choice     which signals are tdata, tvalid, the clock and so on
    handshake  which rows are beats
    cells      a signal's cells as bits, in the radix that the file states or that `evidence` proves
    lanes      tdata as a number for each lane
"""
