"""Schedules without a solver: exact cycle time, verifier and simulator."""
