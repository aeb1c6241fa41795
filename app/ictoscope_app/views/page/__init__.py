"""The page of traces, what the mouse does on it, and the band lanes under it."""
