"""Annotations in rows and columns."""
