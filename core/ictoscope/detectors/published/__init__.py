"""The six detectors that follow published papers, and what they share."""
