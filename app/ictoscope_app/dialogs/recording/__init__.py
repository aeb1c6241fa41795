"""Dialogs about one recording: its files, channels, montage and video."""
