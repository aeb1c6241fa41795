"""Recordings: their channels, clock and samples, read by ranges, filtered and made into pages."""
