"""Small widgets, and the bases of panels and plots."""
