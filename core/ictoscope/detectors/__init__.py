"""The detector contract, the detectors, and model files."""
