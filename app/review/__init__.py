"""The Review screen: play a visit back, read its figures, compare, report and export."""
