"""What the window shows, as Qt models. No widgets."""
