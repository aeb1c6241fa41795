"""Running and training a detector over a whole or a growing recording."""
