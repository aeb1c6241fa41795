"""What people's labels mean. It is slow to import, so that must wait for the first page."""
