"""The formats other than EDF. Each has a module, whose `read` gives a file's `Contents`."""
