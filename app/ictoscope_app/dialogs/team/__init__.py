"""Dialogs for several raters who share a folder."""
