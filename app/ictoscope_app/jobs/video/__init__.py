"""Decoding and playing video, in a process of its own."""
