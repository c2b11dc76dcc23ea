"""Shell forces, stresses and displacements in colour."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator

from femcore.arrays import Floats, floats, ints, sum_by
from femcore.assembly.shells.surfaces import Surfaces
from femcore.errors import InputError, unknown
from femcore.plots import panels
from femcore.plots.canvas import canvas_on
from femcore.plots.geometry import Geometry, rows_of
from femcore.plots.steps import Step, chosen_case, component_index, step_caption, step_index
from femcore.plots.views import Cut, Sight, chosen_view
from femcore.plots.words import figures, say, with_unit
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
    face = rows_of(zip(rows["Shell"], rows["Element"], strict=True), index)
    row, corner = np.nonzero(geometry.faces[face] == rows_of(rows["Joint"], geometry.index)[:, None])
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
    chosen, geometry = chosen_case(results, case, _TABLES[component[0]]), Geometry.of(results)
    if not len(geometry.faces):
        raise InputError("the model has no shell elements; draw its members with frame_forces()")
    quantity = chosen.quantity(_TABLES[component[0]])
    index = step_index(chosen, quantity, step)
    values = quantity.values[index, :, component_index(quantity, component)]
    values = np.where(np.abs(values) < 1e-10 * np.abs(quantity.values[index]).max(), 0.0, values)
    if "Shell" in quantity.layout.rows.columns:
        values = _at_corners(geometry, quantity.layout.rows, values)
        values = _averaged(geometry, values) if average else values
    else:
        values = values[geometry.faces]
    seen, corners = chosen_view(geometry, view, at), geometry.xyz[geometry.faces]
    kept = seen.shows(corners) & np.isfinite(values).all(axis=1) & np.isin(geometry.shell, geometry.shells_in(on))
    if not kept.any():
        raise InputError(f"no shell is {f'in the cut at {seen.caption}' if seen.caption else 'there'}; choose others")
    canvas, values, corners = canvas_on(ax, geometry, seen), values[kept], corners[kept]
    weights = _tile_weights(int(np.clip(np.sqrt(_TILES / len(values)), 1, 24)))
    bands, tiles = _bands(values.min(), values.max()), (weights @ corners[:, None]).reshape(-1, 4, 3)
    canvas.faces(
        "contours", tiles, bands.to_rgba((values @ weights.mean(axis=1).T).ravel()), antialiased=False, zorder=3
    )
    outlines = geometry.xyz[geometry.outlines[np.isin(geometry.outlines, geometry.faces[kept]).all(axis=1)]]
    flat = (
        seen.cut is not None or np.linalg.matrix_rank(corners.reshape(-1, 3) - corners[0, 0], 1e-6 * geometry.size) < 3
    )
    canvas.lines("outlines", outlines, panels.GREY, 0.4, zorder=4 if flat else 2)
    canvas.lines(
        "frames",
        geometry.xyz[geometry.bars],
        panels.GREY if flat else panels.FAINT,
        0.5 * canvas.weight,
        zorder=4 if flat else 2,
    )
    unit = results.units.label(quantity.layout.components[component])
    canvas.colour_scale(bands, with_unit(component, unit))
    reach = say("{low} to {high}", low=figures(values.min()), high=figures(values.max()))
    return canvas.finish(step_caption(chosen, quantity, index), component, f"{reach} {unit}")
