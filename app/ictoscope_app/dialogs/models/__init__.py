"""Dialogs about patients and the models trained for them."""
