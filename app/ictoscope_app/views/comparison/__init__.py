"""What retraining would change."""
