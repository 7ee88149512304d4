"""Works the real window by clicks and keys: for `--tour`, and for tests."""
