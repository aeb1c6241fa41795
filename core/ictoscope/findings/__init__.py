"""What the EEG shows, with no verdict: trends, band overlays, voltage maps and the inspector."""
