"""Files for and from other programs: annotations, SzCORE, BIDS and clips, anonymised or not."""
