"""Numbers only: rotations, the body, calibration, joint angles, checks, gait and statistics.

No Qt, I/O, threads or clock.
"""
