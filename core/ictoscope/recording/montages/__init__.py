"""Montages, and the sums of stored channels that give their channels."""
