"""``femcore demo``"""

import importlib
from pathlib import Path

import click

from femcore.cli.assess import assess_aloud
from femcore.cli.console import announcing_compilation, progress, show
from femcore.cli.report import language_option
from femcore.cli.run import checked_output, run_aloud
from femcore.errors import InputError, unknown
from femcore.examples import EXAMPLES


@click.command()
@click.argument("name", default=next(iter(EXAMPLES)))
@click.option("--list", "listed", is_flag=True, help="Name the examples.")
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Save the results, with the model, in this file.")
@language_option
def demo(name: str, listed: bool, output: Path | None, lang: str) -> None:
    """Build and run an example, print its main results, and write its report, here or beside the results."""
    if listed:
        click.echo("\n".join(EXAMPLES))
        return
    if name not in EXAMPLES:
        raise InputError(unknown("example", name, EXAMPLES))
    from femcore.report.page import write_report

    page = checked_output(Path(name), output).with_suffix(".html")
    module, *variant = EXAMPLES[name]
    example = importlib.import_module(f"femcore.examples.{module}")
    click.echo(str(example.__doc__).strip())
    with announcing_compilation():
        model = example.build(*variant)
        results, assessment = run_aloud(model), assess_aloud(model) if model.records("procedures") else None
        if assessment:
            click.echo(f"\n{assessment.text(30)}")
        tables = example.report(results, assessment, *variant)
        for title, table in tables.items():
            show(title, table)
        if output:
            results.save(output)
            progress(f"Saved {output}")
        figures = example.figures(results, assessment, *variant) if hasattr(example, "figures") else {}
        about = str(example.__doc__)
        write_report(
            results,
            page,
            lang=lang,
            title=model.settings.title or name,
            preface=about,
            assessment=assessment,
            extras=tables | figures,
        )
    progress(f"Wrote {page}")
