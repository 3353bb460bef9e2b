"""What the book's drawings share."""

from collections.abc import Callable

from matplotlib.axes import Axes

from growthlab.curves import VonBertalanffy
from growthlab.plots.style import INK

Drawing = Callable[[Axes | None], Axes]  # its function's name is the one that diagram() takes
DUSKY = VonBertalanffy(334, 0.047, birth_length=75)


def note(ax: Axes, text: str, at: tuple[float, float], where: tuple[float, float]) -> None:
    """Write beside a point, with a thin pointer to it."""
    pointer = {"arrowstyle": "-", "color": INK, "linewidth": 0.7}
    ax.annotate(text, at, where, fontsize=10, color=INK, arrowprops=pointer, va="center")
