"""Response spectra: those of regulations, of records, and of scaled suites."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.codes.suites import DAMPING, ScaledSuite
from femcore.errors import InputError
from femcore.model.spectra import Spectrum
from femcore.motions.elastic import ElasticSpectrum
from femcore.motions.inelastic import DuctilitySpectrum
from femcore.motions.motion import Motion
from femcore.motions.scaling import combined_spectra
from femcore.plots import panels
from femcore.plots.words import figures, say, with_unit

Spectral: TypeAlias = Spectrum | Motion | ElasticSpectrum | DuctilitySpectrum | Callable[[Floats], ArrayLike]


def _periods(source: Spectral, longest: float) -> Floats:
    """Closer at short periods, and with a spectrum's corners among them."""
    corners = [*getattr(source, "periods", ()), *(getattr(source, name, 0.0) for name in ("TA", "TB"))]
    periods = np.union1d(longest * np.linspace(0, 1, 241) ** 2, [own for own in corners if isinstance(own, float)])
    return floats(periods[periods <= longest])


def _curve(source: Spectral, longest: float, damping: float) -> tuple[Floats, Floats, str]:
    if isinstance(source, ElasticSpectrum):
        return source.periods, source.psa, f"ξ = {figures(100 * source.damping)} %"
    if isinstance(source, DuctilitySpectrum):
        return source.periods, source.strength, f"μ = {figures(source.ductility)}"
    periods = _periods(source, longest)
    if isinstance(source, Motion):
        return (
            periods,
            source.spectrum(periods, damping).psa,
            f"{source.name}, ξ = {figures(100 * damping)} %".strip(", "),
        )
    if not callable(source):
        raise InputError(f"give spectra or ground motions, not {type(source).__name__}")
    return periods, floats(source(periods)) * np.ones(len(periods)), getattr(source, "name", say("target"))


def spectrum(
    *sources: Spectral, longest: float = 4.0, damping: float = 0.05, periods: ArrayLike = (), ax: Axes | None = None
) -> Axes:
    """Pseudo-accelerations up to the ``longest`` period, with a structure's ``periods`` marked.

    ``damping`` is for ground motions. A constant-ductility spectrum is drawn as its yield acceleration.
    """
    units = {getattr(source, "unit", "g") for source in sources}
    if len(units) != 1:
        raise InputError("give one spectrum or more, all in g or all in the model's units")
    if not 0 < longest < np.inf:
        raise InputError(f"longest is {longest:g}; give a period in seconds, above zero")
    marked = np.atleast_1d(floats(periods))
    curves = [_curve(source, max(longest, 1.1 * marked.max(initial=0)), damping) for source in sources]
    ax = panels.chart(ax)
    for own, values, name in curves:
        ax.plot(own, values, label=panels.entry(name), linewidth=1.3, **panels.next_style(ax))
    for index, period in enumerate(marked):
        label = None if index else say("periods of the structure")
        ax.axvline(period, color=panels.GREY, linestyle=":", linewidth=1, label=label, gid="period")
    unit = "g" if units == {"g"} else say("length/s²")
    panels.name_axes(ax, with_unit(say("Period"), "s"), with_unit(say("Spectral acceleration"), unit))
    ax.margins(x=0)
    ax.update_datalim([(0, 0)])
    ax.lines[0].sticky_edges.y.append(0)
    ax.autoscale_view()
    panels.legend(ax)
    return ax


def scaled_suite(suite: ScaledSuite, *, ax: Axes | None = None) -> Axes:
    """The scaled records' spectra and their mean, against what the regulation asks over its range of periods."""
    if not isinstance(suite, ScaledSuite):
        raise InputError(f"give what a scaling such as tbdy2018_scaling() returns, not {type(suite).__name__}")
    target, span, bound, srss = suite.rule
    periods = np.union1d(_periods(target, 1.4 * span[1]), span)
    spectra, wanted = (
        combined_spectra(suite.records, periods, DAMPING, srss=srss),
        floats(target(periods)) + 0 * periods,
    )
    ax, inside = panels.chart(ax), (periods >= span[0]) & (periods <= span[1])
    ax.axvspan(*span, color=panels.ORANGE, alpha=0.1, linewidth=0, label=say("periods checked"), gid="range")
    each = np.stack(np.broadcast_arrays(periods, spectra), axis=2)
    label = say("scaled records, SRSS") if srss else say("scaled records")
    ax.add_collection(LineCollection(list(each), colors=panels.GREY, linewidths=0.5, label=label, gid="records"))
    ax.plot(periods, spectra.mean(axis=0), color=panels.BLUE, linewidth=1.8, label=say("mean"), gid="mean")
    ax.plot(periods, wanted, color=panels.INK, linewidth=1, label="Sae", gid="target")
    label = f"{figures(bound)} × Sae"
    ax.plot(periods[inside], bound * wanted[inside], "--", color=panels.RED, linewidth=1.5, label=label, gid="bound")
    ax.set(xlim=(0, periods[-1]), ylim=(0, None))
    panels.name_axes(ax, with_unit(say("Period"), "s"), with_unit(say("Spectral acceleration"), "g"))
    panels.legend(ax)
    return ax
