"""The manual's pictures. Local axes come from the code that the solver uses."""

import contextlib
import importlib
import re
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import femcore as fc
from femcore import plots
from femcore.elements.axes import line_axes

from .markdown import DOCS

_OBLIQUE = np.array([[1, 0], [0.5, 0.4], [0, 1]])
_AXIS_COLOURS = ("C3", "C2", "C0")


def _blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def _sketches(titles, width, height):
    figure, axes = plt.subplots(1, len(titles), figsize=(width, height), layout="constrained")
    for ax, title in zip(axes, titles, strict=True):
        ax.set(title=title, aspect="equal")
        ax.set_axis_off()
    return figure, axes


def _arrow(ax, start, vector, label="", colour="k", bend=0.0, at=None):
    start, vector = np.array(start, float), np.array(vector, float)
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "connectionstyle": f"arc3,rad={bend}"}
    ax.annotate("", start + vector, start, arrowprops=style)
    place = start + vector * (1 + 0.2 / np.linalg.norm(vector)) if at is None else at
    ax.text(*place, label, color=colour, ha="center", va="center")
    ax.update_datalim([start, place, start + vector])
    ax.autoscale_view()


def _triad(ax, origin, axes, labels="123", colours=_AXIS_COLOURS, size=0.9):
    for direction, label, colour in zip(axes, labels, colours, strict=True):
        _arrow(ax, origin @ _OBLIQUE, size * direction @ _OBLIQUE, label, colour)


def _member(ax, chord):
    chord = np.array(chord, float)
    axes = line_axes(chord[None], np.zeros(1))[0]
    section = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1)]) * (0.35, 0.2) @ axes[1:]
    for end, name in ((0 * chord, "I"), (chord, "J")):
        ax.fill(*((end + section) @ _OBLIQUE).T, facecolor="0.9", edgecolor="0.6")
        ax.text(*(end @ _OBLIQUE), name, ha="center", va="center")
    for corner in section:
        ax.plot(*(np.array([corner, corner + chord]) @ _OBLIQUE).T, color="0.75", linewidth=0.8)
    _triad(ax, chord * 0.4, axes)


def local_axes():
    figure, (world, beam, column) = _sketches(("Global", "A beam along +X", "A column, drawn upward"), 9, 3.2)
    _triad(world, np.zeros(3), np.eye(3), "XYZ", "kkk")
    world.set(xlim=(-0.8, 1.8), ylim=(-0.8, 1.8))
    _member(beam, (3.5, 0, 0))
    _member(column, (0, 0, 3.2))
    return figure


def frame_signs():
    figure, axes = _sketches(("In the 1-2 plane", "In the 1-3 plane"), 10, 2.6)
    for ax, (up, shear, moment) in zip(axes, (("2", "V2", "M3"), ("3", "V3", "M2")), strict=True):
        ax.fill([-1, 1, 1, -1], [-0.45, -0.45, 0.45, 0.45], facecolor="0.9", edgecolor="0.6")
        ax.text(0, 0.55, "compressed", ha="center", color="C4")
        _arrow(ax, (-0.3, -0.3), (0.5, 0), "1", "C3")
        _arrow(ax, (-0.3, -0.3), (0, 0.4), up, _AXIS_COLOURS[int(up) - 1])
        for side in (-1, 1):
            _arrow(ax, (1.15 * side, -0.45 * side), (0, 0.9 * side), shear)
            _arrow(ax, (1.45 * side, -0.5), (0, 1), moment, "C4", 0.5 * side, at=(1.65 * side, 0.65))
            _arrow(ax, (1.9 * side, 0), (0.5 * side, 0), "P")
    return figure


def shell_signs():
    figure, (membrane, bending) = _sketches(("In its plane, seen from +3", "Across it, in the 1-3 plane"), 9, 3.6)
    membrane.fill([-1, 1, 1, -1], [-1, -1, 1, 1], facecolor="0.9", edgecolor="0.6")
    bending.fill([-1, 1, 1, -1], [-0.3, -0.3, 0.3, 0.3], facecolor="0.9", edgecolor="0.6")
    bending.text(0, 0.4, "top, compressed", ha="center", color="C4")
    for ax, corner, up in ((membrane, (-0.3, -0.3), "2"), (bending, (-0.3, -0.2), "3")):
        _arrow(ax, corner, (0.6, 0), "1", "C3")
        _arrow(ax, corner, (0, 0.6 if up == "2" else 0.2), up, _AXIS_COLOURS[int(up) - 1])
    for side in (-1, 1):
        _arrow(membrane, (1.3 * side, 0), (0.5 * side, 0), "F11", at=(2.1 * side, 0))
        _arrow(membrane, (0, 1.3 * side), (0, 0.5 * side), "F22")
        _arrow(membrane, (1.15 * side, -0.6 * side), (0, 1.2 * side), "F12", at=(1.4 * side, 0.75 * side))
        _arrow(membrane, (-0.6 * side, 1.15 * side), (1.2 * side, 0), "F12", at=(0.75 * side, 1.35 * side))
        _arrow(bending, (1.15 * side, -0.35 * side), (0, 0.7 * side), "V13")
        _arrow(bending, (1.5 * side, -0.4), (0, 0.8), "M11", "C4", 0.5 * side, at=(1.75 * side, 0.55))
    return figure


def building():
    """That of the tutorial."""
    Path("building.toml").write_text(_blocks("tutorial.md", "toml")[0], encoding="utf-8")
    model = fc.read("building.toml")
    assessed = model.assess().results
    figure, axes = plt.subplots(1, 3, figsize=(12, 3.8), layout="constrained", width_ratios=(3, 3, 2))
    plots.mode(model.run(), 1, ax=axes[0])
    plots.frame_forces(assessed, "EX", "M3", view="xz", at="1", values=False, ax=axes[1])
    plots.storey_profile(assessed["EX"].storey_forces().where(Step="Max"), "FX", ax=axes[2])
    for ax, title in zip(axes, ("The first mode", "Earthquake moments", "Storey shears"), strict=True):
        ax.set_title(title)
    return figure


def modal_combination():
    return importlib.import_module("femcore.examples.lessons.modal_combination").figure


def _of_the_plots_page(folder):
    """Its own examples save them."""
    names = {}
    for block in _blocks("plots.md", "python"):
        exec(block, names)
    for path in Path().glob("plots-*.png"):
        shutil.copy(path, folder)


def draw_all(folder):
    plt.switch_backend("Agg")
    folder = Path(folder).resolve()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for draw in (local_axes, frame_signs, shell_signs, building, modal_combination):
            figure = draw()
            figure.savefig(folder / f"{draw.__name__.replace('_', '-')}.png", dpi=90)
        _of_the_plots_page(folder)
    plt.close("all")
