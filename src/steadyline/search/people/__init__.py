"""The searches for a line whose people differ: who stands where, with the stations, the balance and the order."""
