"""Which band's rhythm stands out in which channel: the overlays and the lanes."""
