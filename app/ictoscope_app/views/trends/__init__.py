"""The trend panel, and what the overview shares with it."""
