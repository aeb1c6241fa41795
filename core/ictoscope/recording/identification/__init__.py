"""What each channel is: by its label, by the file and its side files, and by the reader's word."""
