"""``python -m benchmarks.speed``: time the workloads, alone or beside OpenSees."""

import json
from collections.abc import Sequence

import click

from . import whole
from .common import Options
from .timing import PEERS, WORKLOADS, measure, side_by_side, workload


@click.command()
@click.argument("name", metavar="[WORKLOAD]", type=click.Choice(WORKLOADS), required=False)
@click.option("--steps", default=Options.steps, type=click.IntRange(min=0), help="Time steps of a history.")
@click.option(
    "--mesh", default="2", type=click.Choice(["2", "2.0", "1", "1.0", "0.5"]), help="The tower's element size."
)
@click.option("--records", type=click.Path(exists=True, file_okay=False), help="Pairs of records, for stage3.")
@click.option("--peer", default=None, type=click.Choice(list(PEERS)), help="Run on this peer instead.")
@click.option("--beside", multiple=True, type=click.Choice(list(PEERS)), help="Run on this peer too, and compare.")
@click.option("--json", "one_line", is_flag=True, help="Print one line of JSON.")
def main(
    name: str | None,
    steps: int,
    mesh: str,
    records: str | None,
    peer: str | None,
    beside: Sequence[str],
    one_line: bool,
) -> None:
    """Time a WORKLOAD, and print its answers. With none, print the whole comparison, which takes about half an hour."""
    options = Options(steps, float(mesh), peer or "", records or "")
    if name is None:
        if peer or one_line:
            raise click.UsageError("--peer and --json are for one workload; name it")
        for line in whole.comparison(options, beside):
            click.echo(line)
        return
    if (peer or beside) and not hasattr(workload(name), "on_opensees"):
        raise click.UsageError(f"{name} does not run on a peer")
    answers = side_by_side(name, options, beside) if beside else measure(name, options)
    click.echo(json.dumps(answers, indent=None if one_line else 2))


if __name__ == "__main__":
    main()
