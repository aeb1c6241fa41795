"""Painting EEG with a QPainter, for the screen and for paper alike. No widgets and no state."""
