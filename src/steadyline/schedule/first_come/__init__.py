"""The line with nobody steering, simulated event by event. The search times it in another way, by ranks."""
