"""What tests share: builders of synthetic input, and the driver of the window."""
