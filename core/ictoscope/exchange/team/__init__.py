"""Annotating a folder: progress, agreement, passing marks between machines, and the result."""
