"""Reading what users write: specs, constellations, and tables and arrays of numbers. Nothing here unpickles.

A spec:           `spec` joins a preset, a file and settings, with `spec_yaml`, `spec_keys` and `spec_problems`.
A constellation:  `constellation` runs the steps. `sheet_file` makes variables of the file, `point_list` finds
                  points, probabilities and labels among them, and `structure` looks for PAS or GPAS.
File types:       `delimited` (with `text_rows`, `numbers` and `column_names`) and `arrays`.
"""
