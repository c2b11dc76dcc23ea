"""What a figure holds."""

import numpy as np
from matplotlib.figure import Figure


def axes(**options):
    return Figure((7, 5), layout="constrained").add_subplot(**options)


def paths(ax, name):
    """The points of each line or face in the collections of this name."""
    return [path.vertices for own in ax.collections if own.get_gid() == name for path in own.get_paths()]


def points(ax, name):
    marks = [line.get_xydata() for line in ax.lines if line.get_gid() == name]
    return np.vstack([np.empty((0, 2)), *paths(ax, name), *marks])


def curves(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines if line.get_gid() == "curve"}


def limits(ax):
    return [line.get_xdata()[0] for line in ax.lines if line.get_gid() == "limit"]


def notes(ax):
    return [text.get_text() for text in ax.texts if text.get_gid() == "note"]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def labels(ax):
    return ax.get_xlabel(), ax.get_ylabel()


def title(ax):
    return ax.get_title().replace("\n", " ")


def area(corners):
    x, y = corners.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
