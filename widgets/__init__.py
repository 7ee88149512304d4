"""Qt views that are given values and emit signals. They know no device and no store.

`theme`, `icons`, `parts` and `painting` are what the others are made of.
"""
