"""The flow of a visit without its screens: protocols, donning, the calibration wizard and the check movement. No Qt.

`catalogue` turns a `protocol_file` into a `protocol`. `donning` and `readiness` get the sensors on. `wizard` runs one
of `attempts` for each step, and `presentation` makes the `view` to show; `check_movement` follows the calibration.
"""
