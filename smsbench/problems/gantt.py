"""The parts of a Gantt chart that all problems share."""

import io
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.text import Text

from smsbench.files import StrPath, replace_with_bytes
from smsbench.problems.contract import Slot

BAR_HEIGHT = 0.7
WIDTH_INCHES = 11.0

_STYLE = {
    "text.parse_math": False,  # names with $ stay text
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "smsbench",
}
_LONGEST_LABEL = 24
_NARROWEST_LABELLED = 1 / 150  # of the axis
_MOST_OUTLINED = 300  # the white outlines of more bars would hide them
# Light enough for black text.
_JOB_COLOURS = (
    "#77aadd #ee8866 #eedd88 #44bb99 #ffaabb #99ddff #bbcc33 #c9a0dc #d9b38c #bbbbbb "
    "#a8e6c1 #f5c26b #9fa8ff #e58fc8 #7fcfd4 #d6e8a0 #ffd0b0 #aec7e8 #d7c8f0 #a3b18a"
)


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


class _FittedLabel(Text):
    """The first of a box's names that fits inside it, or nothing.

    The choice is made while drawing, because only then is the size of the box known.
    """

    def __init__(self, box: Box, names: Sequence[str]) -> None:
        middle = ((box.left + box.right) / 2, (box.bottom + box.top) / 2)
        super().__init__(*middle, ha="center", va="center", in_layout=False)
        self._box, self._names = box, [short_label(name) for name in names]

    def draw(self, renderer: Any) -> None:
        corners = self.get_transform().transform([self._box[:2], self._box[2:]])
        width, height = abs(corners[1] - corners[0]) - renderer.points_to_pixels(2)
        for size, rotation in ((8, 0), (6.5, 0), (6.5, 90)):
            for name in self._names:
                self.set(text=name, size=size, rotation=rotation)
                extent = self.get_window_extent(renderer)
                if extent.width <= width and extent.height <= height:
                    super().draw(renderer)
                    return
        self.set_text("")


def save_chart(draw: Callable[[Figure], None], title: str, path: StrPath) -> None:
    """The ending of `path` gives the format."""
    content = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(layout="constrained")
        draw(figure)
        figure.suptitle(_visible(title))
        figure.savefig(content, format=Path(path).suffix[1:].lower(), dpi=150)
    replace_with_bytes(path, content.getvalue())


def draw_slots(
    axes: Axes, slots: Sequence[Slot], colours: Sequence[str], lanes: Sequence[int] | None = None
) -> None:
    """One bar per slot, on its machine's lane or on the given one, named where the name fits."""
    lanes = [slot.machine for slot in slots] if lanes is None else lanes
    boxes = [bar(slot.start, slot.end, lane) for slot, lane in zip(slots, lanes, strict=True)]
    draw_boxes(axes, boxes, colours, [[slot.job] for slot in slots])
    axes.set_xlabel("time")


def bar(start: float, end: float, lane: int) -> Box:
    return Box(start, lane - BAR_HEIGHT / 2, end, lane + BAR_HEIGHT / 2)


def draw_boxes(
    axes: Axes, boxes: Sequence[Box], colours: Sequence[str], names: Sequence[Sequence[str]]
) -> None:
    """Each box has one or more `names`, the best first."""
    corners = [[(a, b), (c, b), (c, d), (a, d)] for a, b, c, d in boxes]
    outline = 0.5 * (len(boxes) <= _MOST_OUTLINED)
    axes.add_collection(
        PolyCollection(corners, facecolors=colours, edgecolors="white", linewidths=outline)
    )
    axes.margins(0.01)
    axes.autoscale_view()
    left, right = axes.get_xlim()
    for box, choices in zip(boxes, names, strict=True):
        if box.right - box.left >= _NARROWEST_LABELLED * (right - left):
            axes.add_artist(_FittedLabel(box, choices))


def job_colour(job: int) -> str:
    colours = _JOB_COLOURS.split()
    return colours[job % len(colours)]


def name_lanes(axes: Axes, names: Sequence[str]) -> None:
    """The first lane is at the top."""
    axes.set_yticks(range(len(names)), [short_label(name) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)


def short_label(name: str) -> str:
    shown = _visible(name)
    return shown if len(shown) <= _LONGEST_LABEL else shown[: _LONGEST_LABEL - 1] + "…"


def _visible(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
