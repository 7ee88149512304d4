"""Live checks on what the person and the sensors are doing: stillness, posture, repetitions, donning, exercises."""
