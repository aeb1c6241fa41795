"""Pure functions from arrays of samples to arrays of features."""
