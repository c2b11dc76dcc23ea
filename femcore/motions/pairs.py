"""The two horizontal components of one recording."""

import math
import warnings
from dataclasses import replace

import numpy as np

from femcore.errors import FemcoreWarning, InputError
from femcore.motions.arguments import finite
from femcore.motions.motion import Motion, refusal, strongest_window


def check_pair(first: Motion, second: Motion) -> None:
    """Refuse two motions that cannot be the horizontal components of one recording."""
    for motion in (first, second):
        if motion.vertical:
            raise refusal(motion, f"the component {motion.component} is vertical; a pair is the two horizontal ones")
    if first.event and second.event and first.event != second.event:
        raise InputError(
            f"'{first.name}' is from '{first.event}' and '{second.name}' from '{second.event}'; "
            "pair the components of one recording"
        )


def align_pair(first: Motion, second: Motion) -> tuple[Motion, Motion]:
    """Both at the finer step, with zeros after the shorter. They are taken to start at the same instant."""
    dt = min(first.dt, second.dt)
    both = [motion if motion.dt == dt else motion.resampled(dt) for motion in (first, second)]
    points = max(motion.points for motion in both)
    one, other = (replace(each, acceleration=np.pad(each.acceleration, (0, points - each.points))) for each in both)
    return one, other


def strongest_pair(first: Motion, second: Motion, duration: float) -> tuple[Motion, Motion]:
    """Both, aligned and trimmed to the one stretch of this length in which they have the most Arias intensity."""
    check_pair(first, second)
    first, second = align_pair(first, second)
    window = strongest_window(Motion(np.hypot(first.acceleration, second.acceleration), first.dt), duration)
    return first.trimmed(*window), second.trimmed(*window)


def rotate_pair(first: Motion, second: Motion, angle: float) -> tuple[Motion, Motion]:
    """The components along axes turned by ``angle`` degrees from the first's direction towards the second's.

    >>> x, y = rotate_pair(Motion([0, 1], 0.01), Motion([0, 2], 0.01), 90)
    >>> round(float(x.acceleration[1]), 9), round(float(y.acceleration[1]), 9)
    (2.0, -1.0)
    """
    check_pair(first, second)
    turn = math.radians(finite("the angle", angle))
    if (first.points, first.dt) != (second.points, second.dt):
        message = (
            f"'{first.name}' has {first.points} points at {first.dt:g} s and '{second.name}' {second.points} at "
            f"{second.dt:g} s; they are taken to start together, at the finer step, with zeros after the shorter. "
            "Call align_pair first to accept that"
        )
        warnings.warn(message, FemcoreWarning, stacklevel=2)
        first, second = align_pair(first, second)

    def turned(motion: Motion, towards: Motion, sense: int) -> Motion:
        values = math.cos(turn) * motion.acceleration + sense * math.sin(turn) * towards.acceleration
        mark = f"turned {angle:g}°"
        name, component = f"{motion.name} {mark}".strip(), f"{motion.component} {mark}".strip()
        return replace(motion, acceleration=values, name=name, component=component)

    return turned(first, second, 1), turned(second, first, -1)
