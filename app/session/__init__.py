"""A visit while it happens: reading the sensors, computing angles and recording, off the GUI thread. No Qt."""
