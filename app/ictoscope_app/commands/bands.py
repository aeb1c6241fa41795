"""Which bands are marked on the traces and have a lane, from the View menu."""

from functools import partial

from PySide6.QtWidgets import QMenu

from ictoscope.features.wavelets import BANDS
from ictoscope_app.commands.menus import Menus


def add_to(view: QMenu, menus: Menus) -> None:
    preferences, bands = menus.bench.preferences, view.addMenu("&Bands")
    overlays = menus.add(
        bands,
        "overlays",
        "&Mark bands on the traces",
        lambda: preferences.change(overlays=not preferences.now.overlays),
        "O",
        when=lambda: not preferences.now.blind,
    )
    menus.tick(overlays, lambda: preferences.now.overlays)
    bands.addSeparator()
    for band in BANDS:
        text = f"{band.name}, {band.low_hz:g}–{band.high_hz:g} Hz"
        action = menus.add(bands, band.name, text, partial(_toggle_band, menus, band.name))
        menus.tick(
            action, partial(lambda name: name not in preferences.now.hidden_bands, band.name)
        )


def _toggle_band(menus: Menus, name: str) -> None:
    preferences = menus.bench.preferences
    preferences.change(hidden_bands=tuple(sorted({*preferences.now.hidden_bands} ^ {name})))
