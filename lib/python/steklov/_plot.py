"""Pictures, through Matplotlib if that is installed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def axes_or_new(ax: Any) -> Any:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError("a plot needs Matplotlib: pip install matplotlib") from None
    return pyplot.subplots(layout="constrained")[1]


def plot_grid(grid: tuple[NDArray[Any], ...], name: str, title: str, ax: Any) -> Any:
    """A curve of (x, values), or a map of (x, y, values)."""
    ax, values = axes_or_new(ax), grid[-1]
    if np.iscomplexobj(values):
        values, name = np.abs(values), f"|{name}|"
    if len(grid) == 2:
        ax.plot(grid[0], values, label=title or name)
        ax.set(xlabel="x", ylabel=name, title=title)
        return ax
    size = np.nanmax(np.abs(values))
    is_signed = min(-np.nanmin(values), np.nanmax(values)) > 0.1 * size
    colours = {"cmap": "coolwarm", "vmin": -size, "vmax": size} if is_signed else {}
    image = ax.pcolormesh(grid[0], grid[1], values, shading="nearest", rasterized=True, **colours)
    ax.figure.colorbar(image, ax=ax, label=name)
    is_slender = not 0.1 < np.ptp(grid[0]) / np.ptp(grid[1]) < 10
    ax.set(xlabel="x", ylabel="y", title=title, aspect="auto" if is_slender else "equal")
    return ax
