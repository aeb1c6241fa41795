"""What the EEG shows, with no verdict: trends, the place of an event, and the inspector's view."""
