"""Small widgets, and the bases of panels and plots, which know nothing of EEG."""
