"""The queue, the list of marks, and a mark's form."""
