"""Qt views that are given values and emit signals. They know no device and no store."""
