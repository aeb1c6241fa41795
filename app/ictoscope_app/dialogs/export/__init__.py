"""Dialogs that write EEG, a report or a summary for others to read."""
