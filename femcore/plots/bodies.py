"""The members, shells, links and supports that every view of a structure starts from."""

import numpy as np
from matplotlib.colors import to_rgba

from femcore.arrays import Floats, floats, lengths_of
from femcore.model.fields import DOFS
from femcore.model.joints import Spring, Support
from femcore.plots import panels
from femcore.plots.canvas import Canvas
from femcore.plots.words import say


def _tints(corners: Floats, colour: str) -> Floats:
    """Walls are darker than floors, and where there are many layers each is nearly clear."""
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    level = np.abs(normals[:, 2]) / np.maximum(lengths_of(normals), 1e-300)
    tints = np.tile(to_rgba(colour), (len(corners), 1))
    tints[:, 3] = (0.3 - 0.12 * level) * (0.5 if len(corners) > 1000 else 1)
    return floats(tints)


def draw_body(canvas: Canvas, xyz: Floats, colour: str, curves: Floats | None = None, *, mesh: bool = False) -> None:
    """The structure with its nodes at ``xyz``, and its bars straight or along ``curves``."""
    geometry, home, weight = canvas.geometry, canvas.geometry.xyz, canvas.weight
    faces, outlines, bars, links = geometry.faces, geometry.outlines, geometry.bars, geometry.links
    edges = {"edgecolors": to_rgba(colour, 0.5), "linewidths": 0.25} if mesh else {"antialiased": False}
    canvas.faces("shells", xyz[faces], _tints(home[faces], panels.SKY), home[faces], **edges)
    canvas.lines("outlines", xyz[outlines], colour, 0.5 * weight, home[outlines], fade=True)
    canvas.lines("frames", xyz[bars] if curves is None else curves, colour, weight, home[bars], fade=True)
    canvas.lines("links", xyz[links], panels.PINK, 1.3 * weight, home[links])
    middles = xyz[links].mean(axis=1)
    style = {"marker": "D", "color": panels.PINK, "markersize": 2.5 * weight}
    canvas.marks("link marks", middles, home[links[:, 0]], say("link"), **style)
    if not len(bars) + len(faces):
        canvas.marks("joints", xyz, home, marker="o", color=colour, markersize=4)


def draw_ghost(canvas: Canvas, colour: str = panels.FAINT) -> None:
    """The undeformed structure, as a background."""
    geometry = canvas.geometry
    if colour != panels.FAINT and canvas.view.cut is not None:
        canvas.faces("shells", geometry.xyz[geometry.faces], to_rgba(panels.FAINT, 0.4), antialiased=False)
    canvas.lines("undeformed shells", geometry.xyz[geometry.outlines], panels.FAINT, 0.6 * canvas.weight, fade=True)
    lines = geometry.xyz[np.vstack((geometry.bars, geometry.links))]
    canvas.lines("undeformed", lines, colour, 0.7 * canvas.weight, fade=True)


def draw_supports(canvas: Canvas) -> None:
    """Fixed and pinned are judged in the directions in which the model can move."""
    model, selection = canvas.geometry.model, canvas.geometry.selection
    supports, held = model.all(Support), np.zeros((len(selection.xyz), 6), bool)
    row, joint = selection.assign("joints", supports)
    np.logical_or.at(held, joint, np.array([np.isin(DOFS, s.dofs) for s in supports], bool).reshape(-1, 6)[row])
    stopped = held | ~np.isin(DOFS, model.settings.active)
    some, moves_not, turns_not = held.any(axis=1), stopped[:, :3].all(axis=1), stopped[:, 3:].all(axis=1)
    sprung = np.isin(np.arange(len(held)), selection.assign("joints", model.all(Spring))[1])
    kinds = (
        ("fixed", say("fixed"), "s", some & moves_not & turns_not),
        ("pinned", say("pinned"), "^", some & moves_not & ~turns_not),
        ("partly held", say("partly held"), "o", some & ~moves_not),
        ("spring", say("spring"), "x", sprung),
    )
    for name, label, marker, chosen in kinds:
        size = 2 + 3 * canvas.weight
        canvas.marks(name, selection.xyz[chosen], None, label, marker=marker, color=panels.GREEN, markersize=size)
