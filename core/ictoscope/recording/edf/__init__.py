"""Our own reader of EDF and BDF, because others close up pauses or refuse real recorders' files."""
