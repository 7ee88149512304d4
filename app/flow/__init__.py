"""The flow of a visit without its screens: protocols, donning, the calibration wizard and the check movement."""
