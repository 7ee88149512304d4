"""Sensors and files in, samples out: live drivers, file readers, replay and the simulated person. No Qt."""
