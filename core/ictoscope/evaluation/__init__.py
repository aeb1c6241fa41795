"""Scoring, cross-validation and the published studies."""
