"""Shell forces, stresses and displacements in colour."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator

from femcore.arrays import Floats, Ints, floats, ints, lengths_of, sum_by
from femcore.assembly.shells.surfaces import Surfaces
from femcore.errors import InputError, unknown
from femcore.plots import panels
from femcore.plots.bending import straight
from femcore.plots.canvas import Canvas, canvas_on
from femcore.plots.geometry import Geometry, rows_of
from femcore.plots.steps import Step, chosen_case, component_index, step_caption, step_index
from femcore.plots.views import Cut, Sight, chosen_view
from femcore.plots.words import figures, say, with_unit
from femcore.results.quantity import Quantity
from femcore.results.results import Results
from femcore.results.table import Table

_TABLES = {"F": "shell-forces", "M": "shell-forces", "V": "shell-forces", "S": "shell-stresses"}
_TABLES |= dict.fromkeys("UR", "mesh-displacements")
"""By a component's first letter."""
_TILES = 12_000
"""About so many of one colour each are drawn, however few the elements."""


def _at_corners(geometry: Geometry, rows: Table, values: Floats) -> Floats:
    """(faces, 4), from rows that name an element and one of its joints."""
    index = {
        key: face for face, key in enumerate(zip(geometry.shells["Shell"], geometry.shells["Element"], strict=True))
    }
    face = ints([index.get(key, -1) for key in zip(rows["Shell"], rows["Element"], strict=True)])
    at_joint = geometry.faces[face] == rows_of(rows["Joint"], geometry.index)[:, None]
    row, corner = np.nonzero(at_joint & (face >= 0)[:, None])
    found = np.full(geometry.faces.shape, np.nan)
    found[face[row], corner] = values[row]
    return found


def _averaged(geometry: Geometry, values: Floats) -> Floats:
    """Over the elements at a node that have the same axes and section: between others the values truly jump."""
    surfaces = Surfaces(geometry.model, geometry.selection)
    section = np.unique([shell.section for shell in surfaces.records], return_inverse=True)[1]
    traits = np.column_stack((surfaces.axes.reshape(-1, 9).round(3) + 0.0, section))
    kind = np.unique(traits, axis=0, return_inverse=True)[1].ravel()[geometry.shell, None]
    which = ints(np.unique(kind * len(geometry.xyz) + geometry.faces, return_inverse=True)[1].ravel())
    counted = np.isfinite(values)
    counted[:, 3] &= geometry.faces[:, 3] != geometry.faces[:, 2]
    parts = np.column_stack((np.where(counted, values, 0).ravel(), counted.ravel()))
    total, count = sum_by(which, parts, which.max() + 1)[which].T
    return floats(np.where(np.isfinite(values), (total / np.maximum(count, 1)).reshape(-1, 4), np.nan))


def _tile_weights(divisions: int) -> Floats:
    """(tiles, 4, 4): each tile's corners in terms of the element's."""
    start = np.indices((divisions, divisions)).reshape(2, -1, 1)
    s, t = (start + np.array([[0, 1, 1, 0], [0, 0, 1, 1]])[:, None]) / divisions
    return floats(np.stack(((1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t), axis=2))


def _bands(low: float, high: float) -> ScalarMappable:
    """Blue where positive and red where negative, paler towards zero."""
    reach = max(-low, high) or 1.0
    if high - low <= 1e-6 * reach:
        low, high = low - 0.05 * reach, high + 0.05 * reach
    levels = floats(MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    middles, nearest = (levels[1:] + levels[:-1]) / 2, np.abs(levels).min()
    shades = np.sign(middles) * (0.08 + 0.85 * (np.abs(middles) - nearest) / (np.abs(levels).max() - nearest))
    return ScalarMappable(
        BoundaryNorm(levels, len(middles), clip=True), ListedColormap(colormaps["RdBu"](0.5 + shades / 2))
    )


def _corner_values(geometry: Geometry, quantity: Quantity, index: int, component: str, average: bool) -> Floats:
    values = quantity.values[index, :, component_index(quantity, component)]
    values = np.where(np.abs(values) < 1e-10 * np.abs(quantity.values[index]).max(), 0.0, values)
    if "Shell" not in quantity.layout.rows.columns:
        return floats(values[geometry.faces])
    values = _at_corners(geometry, quantity.layout.rows, values)
    return _averaged(geometry, values) if average else values


def _draw_tiles(canvas: Canvas, faces: Ints, values: Floats, bands: ScalarMappable) -> None:
    geometry, corners = canvas.geometry, canvas.geometry.xyz[faces]
    divisions = int(np.clip(np.sqrt(_TILES / len(values)), 1, 24))
    weights = _tile_weights(divisions)
    tiles, colours = (
        (weights @ corners[:, None]).reshape(-1, 4, 3),
        bands.to_rgba((values @ weights.mean(axis=1).T).ravel()),
    )
    creases = geometry.creases()
    outlines = geometry.xyz[creases[np.isin(creases, faces).all(axis=1)]]
    frames = geometry.xyz[geometry.bars]
    if np.linalg.matrix_rank(corners.reshape(-1, 3) - corners[0, 0], 1e-6 * geometry.size) < 3:
        canvas.faces("contours", tiles, colours, antialiased=False)
        canvas.lines("outlines", outlines, panels.GREY, 0.4)
        canvas.lines("frames", frames, panels.INK, 0.5 * canvas.weight, fade=True)
        return
    # The outlines go among the tiles, a little in front of their own, so that nearer shells hide them.
    points = straight(outlines, divisions + 1)
    pieces = np.stack((points[:, :-1], points[:, 1:], points[:, 1:], points[:, :-1]), axis=2).reshape(-1, 4, 3)
    pieces += canvas.view.axes[2] * np.median(lengths_of(tiles[:, 2] - tiles[:, 0])) * 0.7
    canvas.lines("frames", frames, panels.GREY, 0.6 * canvas.weight, fade=True)
    fills, inked = np.vstack((colours, np.zeros((len(pieces), 4)))), np.arange(len(tiles) + len(pieces)) >= len(tiles)
    canvas.faces("contours", np.vstack((tiles, pieces)), fills, inked=inked, antialiased=False, zorder=3)


def shell_contours(
    results: Results,
    case: str | None = None,
    component: str = "M11",
    *,
    step: Step = None,
    average: bool = True,
    on: str | None = None,
    view: Sight = None,
    at: Cut = None,
    ax: Axes | None = None,
) -> Axes:
    """A force such as F22 or M11, a stress such as S11Top, or a displacement from UX to RZ.

    ``on`` names the one group, storey or shell to draw. Without ``average`` each element shows its own values.
    """
    if component[:1] not in _TABLES:
        raise InputError(unknown("component", component, ("F11", "F22", "M11", "M22", "V13", "S11Top", "UZ")))
    chosen = chosen_case(results, case, _TABLES[component[0]])
    quantity = chosen.quantity(_TABLES[component[0]])
    index = step_index(chosen, quantity, step)
    geometry = Geometry.in_step(results, chosen.name, quantity.steps[index])
    if not len(geometry.faces):
        raise InputError("no shell elements stand in this case; draw its members with frame_forces()")
    values = _corner_values(geometry, quantity, index, component, average)
    seen, corners = chosen_view(geometry, view, at), geometry.xyz[geometry.faces]
    kept = seen.shows(corners) & np.isfinite(values).all(axis=1) & np.isin(geometry.shell, geometry.shells_in(on))
    if not kept.any():
        raise InputError(f"no shell element is in the view ({seen.caption or on}); choose another cut or group")
    canvas, values = canvas_on(ax, geometry, seen), values[kept]
    bands = _bands(values.min(), values.max())
    _draw_tiles(canvas, geometry.faces[kept], values, bands)
    unit = results.units.label(quantity.layout.components[component])
    canvas.colour_scale(bands, with_unit(component, unit))
    reach = say("{low} to {high}", low=figures(values.min()), high=figures(values.max()))
    return canvas.finish(step_caption(chosen, quantity, index), component, f"{reach} {unit}")
