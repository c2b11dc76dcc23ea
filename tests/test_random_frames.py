"""One random frame of each kind, beside OpenSees."""

import pytest

from femcore.benchmarks.random_frames.comparing import differences
from femcore.benchmarks.random_frames.drawing import KINDS


@pytest.mark.parametrize("kind", KINDS)
def test_a_random_frame_agrees_with_opensees(kind):
    found = differences(pytest.importorskip("openseespy.opensees"), kind, 0)
    assert found and all(gap <= KINDS[kind].tolerance for gap in found.values()), found
