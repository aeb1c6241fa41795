"""Opening the files that recorders write, and writing EDF+ and BDF+."""
