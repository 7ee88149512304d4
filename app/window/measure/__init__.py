"""The Measure screen: live angles, trials and exercises."""
