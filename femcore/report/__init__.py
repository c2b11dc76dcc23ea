"""One self-contained HTML page for a run, an assessment or a comparison."""
