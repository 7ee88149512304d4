"""Results as files, without Qt: `tables` (CSV), `opensim` (.mot, .sto) and `summary` (JSON).

`output` makes sure that a file or a folder of results appears whole or not at all. `angle_file` reads angles back.
"""
