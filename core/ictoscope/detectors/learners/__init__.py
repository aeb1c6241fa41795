"""Classifiers and clusterings that are kept as plain arrays, for any detector to use."""
