"""The program: command line, window, the flow of a visit, store and report."""
