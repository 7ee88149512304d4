"""The Sensors screen: connecting, placing and checking the sensors."""
