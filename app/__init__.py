"""The program: command line, window, the flow of a visit, store and report.

`cli` starts one of `commands`. `window` holds the screens, and takes in `patients` (with `importer`) and `review`; all
of them share `dialogs`, `jobs` and `dates`. `flow`, `session`, `store` and `export` do the work, without Qt, and
`report` draws the PDF. `rehearsal` and `tour` serve `demo` and `replay`; `checkup` serves `doctor`.
"""
