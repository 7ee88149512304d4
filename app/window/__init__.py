"""The main window: its rail of steps, the Sensors, Calibrate and Measure screens, and unexpected errors."""
