"""The Calibrate screen: the steps as they happen, the result, and the check movement."""
