import gc

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget
from shiboken6 import isValid

from ictoscope_app.drawing.theme import DARK, LIGHT
from ictoscope_app.views.widgets.plots import PlotView, pg, thin_pen


def test_a_plot_follows_the_theme_has_no_controls_and_goes_with_its_parent(qtbot):
    parent, view = QWidget(), PlotView(LIGHT, "A plot")
    QVBoxLayout(parent).addWidget(view)
    view.add_plot(0).plot([0, 1], [0, 1])
    view.clear_plots()
    plot = view.add_plot(0)
    plot.plot([0, 1], [0, 1], pen=thin_pen(LIGHT.ink))
    parent.show()
    assert pg.Qt.QT_LIB == "PySide6"
    assert not plot.menuEnabled()
    assert plot.buttonsHidden
    for theme in (DARK, LIGHT):
        view.set_theme(theme)
        assert view.grab().toImage().pixelColor(1, view.height() - 2) == theme.paper
        assert plot.getAxis("left").textPen().color() == theme.faint_ink
    parent.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not isValid(view)
    del view, plot
    gc.collect()
