"""The model in use and its candidates: in the open recording, live, and overnight."""
