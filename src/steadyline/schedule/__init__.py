"""The simulators, which run a plan from an empty line, and the simple reasons why a line has no balance."""
