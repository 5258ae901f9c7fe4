"""A small plot whose points can be picked."""

from collections.abc import Sequence
from math import ceil, dist, floor, log10
from typing import Any

from qtpy.QtCore import QPointF, QRectF, Qt, Signal
from qtpy.QtGui import QColor, QPainter, QPen, QPolygonF
from qtpy.QtWidgets import QWidget

from gaugemark.plugins.layers.charts import Chart, Curve, Dot

PICK_RADIUS_PX = 12
MARKER_PX = 3.5
LEAST_HEIGHT_PX = 84
MARGINS_PX = (44, 20, -10, -18)  # left, top, right, bottom
ALIGN = Qt.AlignmentFlag


class Plot(QWidget):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(LEAST_HEIGHT_PX)
        self.chart = Chart("")
        self.selected: Any = None
        self._x_range = self._y_range = (0.0, 1.0)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        points = [(dot.x, dot.y + side * dot.U) for dot in self.chart.dots for side in (-1, 1)]
        points += [point for curve in self.chart.curves for point in curve.points]
        self.setVisible(bool(points))
        if points:
            self._x_range = _padded([x for x, _ in points], 0.03)
            self._y_range = _padded([0.0, *(y for _, y in points)], 0.12)
        self.update()

    def select(self, stop: Any) -> None:
        self.selected = stop
        self.update()

    def position_of(self, x: float, y: float) -> QPointF:
        area = QRectF(self.rect()).adjusted(*MARGINS_PX)
        (x_low, x_high), (y_low, y_high) = self._x_range, self._y_range
        return QPointF(
            area.left() + area.width() * (x - x_low) / (x_high - x_low),
            area.bottom() - area.height() * (y - y_low) / (y_high - y_low),
        )

    def mousePressEvent(self, event: Any) -> None:
        def gap_px(dot: Dot) -> float:
            at = self.position_of(dot.x, dot.y)
            return dist((at.x(), at.y()), (event.position().x(), event.position().y()))

        dot = min((dot for dot in self.chart.dots if dot.stop), key=gap_px, default=None)
        if dot and gap_px(dot) <= PICK_RADIUS_PX:
            self.picked.emit(dot.stop)

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        ink = self.palette().color(self.foregroundRole())
        self._draw_axes(painter, ink)
        for curve in self.chart.curves:
            painter.setPen(_pen(curve))
            painter.drawPolyline(QPolygonF([self.position_of(*point) for point in curve.points]))
        for dot in self.chart.dots:
            at = self.position_of(dot.x, dot.y)
            _draw_dot(painter, at, dot)
            if dot.U:
                ends = [self.position_of(dot.x, dot.y + side * dot.U) for side in (-1, 1)]
                painter.drawLine(*ends)
                for end in ends:
                    painter.drawLine(end - QPointF(MARKER_PX, 0), end + QPointF(MARKER_PX, 0))
            if dot.stop is not None and dot.stop is self.selected:
                painter.setPen(QPen(ink, 1.5))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(at, 2.2 * MARKER_PX, 2.2 * MARKER_PX)
        self._draw_legend(painter, ink)
        painter.end()

    def _draw_axes(self, painter: QPainter, ink: QColor) -> None:
        area = QRectF(self.rect()).adjusted(*MARGINS_PX)
        for y in _ticks(*self._y_range, count=max(3, self.height() // 40)):
            level = self.position_of(0, y).y()
            painter.setPen(QColor(ink.red(), ink.green(), ink.blue(), 40 if y else 130))
            painter.drawLine(QPointF(area.left(), level), QPointF(area.right(), level))
            painter.setPen(ink)
            box = QRectF(0, level - 8, area.left() - 5, 16)
            painter.drawText(box, ALIGN.AlignRight | ALIGN.AlignVCenter, f"{y:g}")
        for x in _ticks(*self._x_range, count=9):
            if x == round(x) or not self.chart.whole_x:
                box = QRectF(self.position_of(x, 0).x() - 30, area.bottom() + 1, 60, 16)
                painter.drawText(box, ALIGN.AlignCenter, f"{x:g}")
        painter.drawText(QRectF(2, 0, self.width(), 18), ALIGN.AlignVCenter, self.chart.title)

    def _draw_legend(self, painter: QPainter, ink: QColor) -> None:
        right = self.width() - 10
        for curve in reversed([curve for curve in self.chart.curves if curve.name]):
            right -= painter.fontMetrics().horizontalAdvance(curve.name)
            painter.setPen(ink)
            painter.drawText(QRectF(right, 0, self.width(), 18), ALIGN.AlignVCenter, curve.name)
            painter.setPen(_pen(curve))
            painter.drawLine(QPointF(right - 22, 9), QPointF(right - 4, 9))
            right -= 32


def _pen(curve: Curve) -> QPen:
    style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(curve.colour), 1.4, style)


def _draw_dot(painter: QPainter, at: QPointF, dot: Dot) -> None:
    painter.setPen(QPen(QColor(dot.colour), 1.5))
    painter.setBrush(QColor(dot.colour))
    size = MARKER_PX
    if dot.shape == "cross":
        painter.drawLine(at + QPointF(-size, -size), at + QPointF(size, size))
        painter.drawLine(at + QPointF(-size, size), at + QPointF(size, -size))
    elif dot.shape == "triangle":
        corners = (QPointF(0, -size), QPointF(size, size), QPointF(-size, size))
        painter.drawPolygon(QPolygonF([at + corner for corner in corners]))
    else:
        painter.drawEllipse(at, size / 2, size / 2)


def _padded(values: Sequence[float], share: float) -> tuple[float, float]:
    margin = (max(values) - min(values)) * share or 1.0
    return min(values) - margin, max(values) + margin


def _ticks(low: float, high: float, count: int) -> list[float]:
    """At most about ``count`` round values between the two."""
    least = (high - low) / count
    decade = 10.0 ** floor(log10(least))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
    return [round(n * step, 10) for n in range(ceil(low / step), floor(high / step) + 1)]
