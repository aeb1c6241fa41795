"""Our own EDF and BDF code, because others close up pauses or refuse real recorders' files."""
