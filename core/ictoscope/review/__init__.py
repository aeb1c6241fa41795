"""What people say about a recording, and the workspace that keeps it."""
