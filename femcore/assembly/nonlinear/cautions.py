"""Notes on models of frames that give a misleading answer."""

from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Ints, ints
from femcore.assembly.equations import Equations
from femcore.elements.frame.hinge_rows import AXIAL
from femcore.errors import listing

if TYPE_CHECKING:
    from femcore.assembly.nonlinear.frames import YieldingFrames

_FAR_TURN = 0.05
"""A rotation times the element's share of its member, beyond which span loads act in visibly wrong axes."""


def _names(frames: "YieldingFrames", elements: Ints) -> str:
    return listing(frames.elastic.mesh.members.names[np.unique(frames.owner[elements])])


def note_held_lengths(frames: "YieldingFrames", equations: Equations) -> None:
    """A cracked section lengthens as it bends. Where a constraint forbids that, the member arches."""
    mesh, hinges = frames.elastic.mesh, frames.hinges.layout if frames.hinges else None
    elements = [
        frames.fibres.layout.element if frames.fibres else ints([]),
        hinges.element[hinges.role == AXIAL] if hinges else ints([]),
    ]
    released = frames.owner[frames.elastic.stiffness[:, 0, 0] == 0]
    if not len(members := np.setdiff1d(frames.owner[np.concatenate(elements)], released)):
        return
    columns = 6 * mesh.members.joints[members, :, None] + np.arange(3)
    along = mesh.members.axes[members, None, 0] * np.array([[-1], [1]])
    rows = sp.csr_array(
        (along.ravel(), columns.ravel(), 6 * np.arange(len(members) + 1)), (len(members), 6 * len(mesh.xyz))
    )
    held = abs(rows @ equations.weights).sum(axis=1) < 1e-9 * (1 + mesh.size)
    if held.any():
        mesh.note(
            f"a constraint keeps frames {listing(mesh.members.names[members[held]])} from lengthening as they yield, "
            "which compresses them and can double their strength; release P at one end, or give them hinges in M3"
        )


def note_turned_loads(frames: "YieldingFrames", displacements: Floats) -> None:
    patterns = (name for action in frames.setting.actions for name in action.factors)
    spans = [span for span in (frames.spans.held, *map(frames.spans.of, patterns)) if span]
    loaded = np.unique(np.concatenate([ints([]), *(span.loading.loads.element for span in spans)]))
    turns = np.linalg.norm(displacements[frames.nodes[loaded], 3:].mean(axis=1), axis=1)
    if (
        far := turns * np.diff(frames.elastic.elements.shares[loaded])[:, 0] > _FAR_TURN
    ).any() and not frames.cautioned:
        frames.cautioned = True
        frames.elastic.mesh.note(
            f"frames {_names(frames, loaded[far])} turn far under span loads, which each element carries in its first "
            "axes; divide them further"
        )
