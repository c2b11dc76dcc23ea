"""Stage III of TBDY 2018 on the 26-storey tower: 22 nonlinear histories, from the reinforcement to the verdict."""

import os
from pathlib import Path

import femcore as fc
from femcore.examples import tower
from femcore.examples.tower_model import structure
from femcore.motions.motion import Motion

from .common import Answers, Options

STEPS, DT, PAIRS = 3000, 0.01, 11


def _folder(options: Options) -> Path | None:
    shared = Path(os.environ.get("FEMCORE_SHARED", "../shared"), "corpus", "records", "peer_far_field")
    return Path(options.records) if options.records else shared if shared.is_dir() else None


def pairs(folder: Path | None, seconds: float) -> list[tuple[Motion, Motion]]:
    """The strongest stretch of the first pairs that are long enough; with no folder, artificial ones."""
    if folder is None:
        spectrum, duration = tower.SITE.spectrum("DD1"), STEPS * DT
        found = [fc.artificial_pair(spectrum, seed=seed, duration=duration, dt=DT) for seed in range(PAIRS)]
    else:
        found = [pair for pair in fc.read_pairs(folder) if min(own.duration for own in pair) >= seconds][:PAIRS]
    return [fc.strongest_pair(first.resampled(DT), second.resampled(DT), seconds) for first, second in found]


def building(options: Options) -> fc.Model:
    """A wall's elements are a storey high, which is then the length that its strains are taken over."""
    steps = 100 if options.warm_up else options.steps or STEPS
    model = structure(6 if options.warm_up else 26, wall_rows=1)
    model.add(fc.Recording(pair[0].name, pair) for pair in pairs(_folder(options), steps * DT))
    return model.add(tower.stage_iii())


def on_femcore(options: Options) -> Answers:
    assessment = building(options).assess()
    runs, drifts, members = (assessment.table(name) for name in ("runs", "drifts", "members"))
    states = {
        role: {state: len(own.where(State=state)) for state in dict.fromkeys(own["State"])}
        for role in dict.fromkeys(members["Role"])
        if (own := members.where(Role=role))
    }
    return {
        "records": "recorded" if _folder(options) else "artificial",
        "runs": len(runs),
        "finished": int((runs["Status"] == "finished").sum()),
        "periods": assessment.results["MODAL after GRAVITY"].periods[:3].tolist(),
        "mean_drift": float(drifts["Mean"].max()),
        "worst_drift": float(drifts["Worst"].max()),
        "largest_shear_ratio": float(members["ShearRatio"].max()),
        "states": states,
        "verdict": str(assessment.verdict),
    }
