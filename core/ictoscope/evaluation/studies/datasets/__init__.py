"""Reading the public data sets that the studies use."""
