"""The parts of a Gantt chart that all problems share."""

import io
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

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
_LETTERS_ACROSS = 150
_LONGEST_LABEL = 24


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
    starts = [slot.start for slot in slots]
    lengths = [slot.end - slot.start for slot in slots]
    axes.barh(lanes, lengths, BAR_HEIGHT, starts, color=colours, edgecolor="white", linewidth=0.5)
    left, right = axes.get_xlim()
    for slot, lane, length in zip(slots, lanes, lengths, strict=True):
        label, room = short_label(slot.job), _LETTERS_ACROSS * length / (right - left)
        is_upright = len(label) > room
        if not is_upright or (room >= 1.6 and len(label) <= 6):
            place = (slot.start + length / 2, lane)
            axes.text(*place, label, ha="center", va="center", size=8, rotation=90 * is_upright)
    axes.set_xlabel("time")


def name_lanes(axes: Axes, names: Sequence[str]) -> None:
    """The first lane is at the top."""
    axes.set_yticks(range(len(names)), [short_label(name) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)


def short_label(name: str) -> str:
    shown = _visible(name)
    return shown if len(shown) <= _LONGEST_LABEL else shown[: _LONGEST_LABEL - 1] + "…"


def _visible(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
