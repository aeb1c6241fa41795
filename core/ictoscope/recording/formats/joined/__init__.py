"""Several files as one recording: a patient's stay."""
