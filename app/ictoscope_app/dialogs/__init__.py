"""One dialog to a file. Most stand on `base.Dialog`."""
