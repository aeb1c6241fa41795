"""Recordings: reading them by ranges, their electrodes, montages and filters."""
