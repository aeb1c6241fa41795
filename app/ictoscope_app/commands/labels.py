"""The menu entries and keys of an annotator's own labels."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from ictoscope.span import Span
from ictoscope_app.commands.menus import Menus
from ictoscope_app.state.label_keys import Form, LabelKey, stored_keys
from ictoscope_app.views.widgets.plain_text import menu_text


class Labels(QObject):
    """Make it last of all, so that it knows every other key."""

    def __init__(self, menu: QMenu, menus: Menus) -> None:
        super().__init__(menus)
        self._menu, self._menus, self._bench = menu, menus, menus.bench
        self._actions: list[QAction] = []
        menus.add(menu, "label_keys", "&Keys for your labels…", self._ask, always=True)
        menus.bench.session.replaced.connect(self._enable)
        menus.attempt(self._bind)

    def _taken(self) -> dict[str, str]:
        others = (a for a in self._menus.window.findChildren(QAction) if a not in self._actions)
        return {key.toString(): each.iconText() for each in others for key in each.shortcuts()}

    def _ask(self) -> None:
        from ictoscope_app.dialogs.label_keys import LabelKeysDialog

        self._menus.show(LabelKeysDialog(self._menus.window, self._taken(), self._bind))

    def _bind(self) -> None:
        keys = stored_keys()
        taken = self._taken() if keys else {}
        while self._actions:
            self._menu.removeAction(action := self._actions.pop())
            action.setParent(None)
        for each in keys:
            ends = "" if each.form is Form.MOMENT else " (start, end)"
            action = self._menu.addAction(menu_text(f"Mark: {each.label}{ends}"))
            action.setAutoRepeat(False)
            action.triggered.connect(partial(self._menus.attempt, partial(self._mark, each)))
            self._actions.append(action)
            # Of two actions with one key Qt runs neither, and a later release may want this one.
            if what := taken.get(key := QKeySequence(each.key).toString()):
                self._bench.messages.problem(
                    f"{key} is taken by “{what}”, so your label “{each.label}” needs another key."
                )
            else:
                action.setShortcut(QKeySequence(key))
                taken[key] = each.label
        self._enable()

    def _enable(self) -> None:
        for action in self._actions:
            action.setEnabled(self._bench.session.recording is not None)

    def _mark(self, label: LabelKey) -> None:
        bench, marking, values = self._bench, self._bench.marking, label.values
        if label.form is Form.MOMENT:
            marking.add(Span(bench.viewport.cursor_s, bench.viewport.cursor_s), **values)
        elif (begun := marking.begun) and replace(begun, **values) == begun:
            marking.end()
        elif not marking.must_end_first():
            marking.begin(**values)
            if marking.begun:
                again = f"Press {label.key} again at the end, or Esc to drop it."
                bench.messages.hint(f"Start of {label.label} saved. {again}")
