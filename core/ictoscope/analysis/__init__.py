"""Running and training a detector over whole recordings."""
