"""Rebalancing by loads alone: which stations are open, and how few tasks must move for them."""
