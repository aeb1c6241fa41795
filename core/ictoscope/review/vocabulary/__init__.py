"""What the labels of other people's files mean."""
