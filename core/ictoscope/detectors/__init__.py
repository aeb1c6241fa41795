"""The detector contract, the registry of detectors, and model files."""
