"""What people say about a recording, and the files that carry it."""
