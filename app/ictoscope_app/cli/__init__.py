"""Thin commands over the library. Only those that draw import Qt."""
