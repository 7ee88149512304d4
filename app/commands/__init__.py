"""One module per command, each with `run(args) -> int`. `cli` imports only the one that is asked for."""
