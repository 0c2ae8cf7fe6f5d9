"""A planner's questions, each answered by several solves under one limit."""
