"""Detection over many files, on several cores or on a cluster."""
