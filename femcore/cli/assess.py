"""``femcore assess``"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from femcore.cli.console import announcing_compilation, progress, warn
from femcore.cli.run import checked_output
from femcore.errors import InputError

if TYPE_CHECKING:
    from femcore.codes.assessment import Assessment
    from femcore.model.model import Model


def assess_aloud(model: "Model", name: str | None = None) -> "Assessment":
    """Assess with progress and warnings on standard error."""
    from femcore.codes.procedure import chosen_procedure

    assessment = chosen_procedure(model, name).assess(model, lambda case: progress(f"Running {case.name}"))
    for message in assessment.results.warnings():
        warn(message)
    return assessment


def _joined(model: "Model", path: Path) -> "Model":
    from femcore.api import read

    extra = read(path)
    if (extra.units.force, extra.units.length) != (model.units.force, model.units.length):
        raise InputError(f'{path} is in {extra.units}, unlike the model; write it with units = "{model.units}"')
    for entry in extra:
        model.add(entry, origin=extra.origin(entry))
    return model


@click.command()
@click.argument("model", type=click.Path(path_type=Path))
@click.option(
    "--with",
    "extra",
    metavar="FILE.toml",
    type=click.Path(path_type=Path),
    help="A TOML file with the procedure, for an imported model.",
)
@click.option("--procedure", "name", metavar="NAME", help="Which one, if the model has several.")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="The results file; the model's name with .h5, here."
)
def assess(model: Path, extra: Path | None, name: str | None, output: Path | None) -> None:
    """Run the regulation procedure that a model names, print its checks and save them with the results."""
    from femcore.api import read

    path = checked_output(model, output)
    with announcing_compilation():
        assessment = assess_aloud(_joined(read(model), extra) if extra else read(model), name)
        click.echo(assessment.text())
        assessment.save(path)
    progress(f"Saved {path}")
