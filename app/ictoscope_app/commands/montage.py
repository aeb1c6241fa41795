"""The Montage menu, and a channel's own menu."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu

from ictoscope.recording.electrodes import Kind
from ictoscope.recording.montages.montage import AS_RECORDED, Montage
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.recording.page import Row
from ictoscope_app.commands.menus import Menus, filled_on_show
from ictoscope_app.dialogs.base import Question
from ictoscope_app.dialogs.recording.channel_corrections import CorrectionsDialog
from ictoscope_app.dialogs.recording.channels import ChannelsDialog
from ictoscope_app.dialogs.recording.montage import MontageDialog
from ictoscope_app.views.widgets.plain_text import menu_text


def build(menus: Menus) -> None:
    menu, bench = menus.menu("&Montage"), menus.bench
    add, display = partial(menus.add, menu), bench.display
    standard = {
        name: add(name, name, partial(bench.choose_montage, name), str(number))
        for number, name in enumerate(bench.montages.standard_names, start=1)
    }

    group = QActionGroup(menu, exclusionPolicy=QActionGroup.ExclusionPolicy.ExclusiveOptional)
    for action in standard.values():
        group.addAction(action).setCheckable(True)

    def tick() -> None:
        for name, action in standard.items():
            action.setChecked(name == display.montage_name)
        menus.refresh()

    def is_own() -> bool:
        return bench.montages.is_own(display.montage_name)

    display.rows_changed.connect(tick)
    for action in standard.values():
        action.triggered.connect(tick)  # a montage that is refused must not stay ticked
    filled_on_show(menu.addMenu("&Your montages"), partial(_list_own, menus))
    menu.addSeparator()
    add("new_montage", "&New montage…", partial(_write, menus, fresh=True))
    add("edit_montage", "&Edit this montage…", partial(_write, menus, fresh=False), when=is_own)
    add("delete_montage", "&Delete this montage…", partial(_delete, menus), when=is_own)
    menu.addSeparator()
    add(
        "channels",
        "Hidden and bad &channels…",
        lambda: menus.show(ChannelsDialog(menus.window, bench)),
        "C",
    )
    add("correct_channels", "&Kinds and electrodes…", partial(_correct, menus))
    further = add(
        "further_channels",
        "Show &further EEG channels",
        lambda: display.show_further(not display.shows_further),
        tip="Below the montage, the EEG that is analysed beyond it",
        when=lambda: display.montage_name != AS_RECORDED,
    )
    menus.tick(further, lambda: display.shows_further, display.rows_changed)
    menus.reader.traces.menu_wanted.connect(partial(_channel_menu, menus))


def _correct(menus: Menus, channel: int | None = None) -> None:
    if recording := menus.bench.session.recording:
        menus.show(CorrectionsDialog(menus.window, menus.bench, recording, channel))


def _list_own(menus: Menus, menu: QMenu) -> None:
    montages, display = menus.bench.montages, menus.bench.display
    own = list(filter(montages.is_own, montages.names))
    menus.choose_one(
        menu, [(n, n == display.montage_name, partial(display.choose_montage, n)) for n in own]
    )
    if not own:
        menu.addAction("None yet").setEnabled(False)


def _write(menus: Menus, *, fresh: bool) -> None:
    bench = menus.bench
    name, recording = bench.display.montage_name, bench.session.recording
    channels = recording.channels if recording else ()
    shown = bench.montages.get(name) or Montage("", ())

    def save(montage: Montage) -> None:
        bench.montages.save(montage, replacing=None if fresh else name)
        bench.display.choose_montage(montage.name)

    menus.show(
        MontageDialog(menus.window, Montage("" if fresh else name, shown.chains), channels, save)
    )


def _delete(menus: Menus) -> None:
    name = menus.bench.display.montage_name
    question = Question(menus.window, "Delete montage", f"Delete the montage “{name}”?", "Delete")
    menus.show(question, partial(menus.bench.montages.delete, name))


def _channel_menu(menus: Menus, row: Row, position: QPoint) -> None:
    display, session = menus.bench.display, menus.bench.session
    channels = session.recording.channels if session.recording else ()
    menu = QMenu(menus.window)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction(
        menu_text(f"Hide {row.label}"),
        partial(display.set_hidden, display.hidden | {row.derivation.name}),
    )
    if display.hidden:
        menu.addAction("Show all channels", partial(display.set_hidden, frozenset()))
    if row.own_gain:
        menu.addAction("Larger", partial(display.scale_own_gain, row, 2))
        menu.addAction("Smaller", partial(display.scale_own_gain, row, 0.5))
        menu.addAction("Turn upside down", partial(display.scale_own_gain, row, -1))
    menu.addSeparator()
    # Against the average every channel takes part, but only the electrode itself weighs much.
    for channel in (channels[index] for index, weight in row.derivation.terms if abs(weight) > 0.5):
        if channel.kind is Kind.EEG:
            verdict = "good" if channel.name in session.bad else "bad"
            text = menu_text(f"Mark {as_the_file_spells(channel.title, channels)} as {verdict}")
            menu.addAction(text, partial(session.set_bad, session.bad ^ {channel.name}))
    menu.addAction(menus.actions["channels"])
    first = max(row.derivation.terms, key=lambda term: term[1], default=(None,))[0]
    menu.addAction("Kinds and electrodes…", partial(_correct, menus, first))
    if menus.bench.annotations.selected:
        menu.addSeparator()
        menu.addActions([menus.actions[name] for name in ("split", "merge", "delete")])
    menu.popup(position)
