"""Lower bounds and exact searches. Every conclusion here rests on integer arithmetic."""
