"""Which videos belong to a recording, and where they lie in its time. Nothing here decodes."""
