"""A seizure as a reader would describe it, from the signal's rhythm and field."""
