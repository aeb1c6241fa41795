"""The main window's widgets. `reader.py` lays out those of an open recording."""
