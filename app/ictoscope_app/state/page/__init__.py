"""The page: where it is, what it shows, and what has been read."""
