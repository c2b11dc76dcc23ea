"""Worked examples, which ``femcore demo`` runs.

Each has ``build(*variant)`` for its model, and ``report(results, assessment, *variant)`` for its tables.
It may have ``figures(results, assessment, *variant)`` too: matplotlib figures by title, for the HTML report.
"""

EXAMPLES = {
    "seven-storey": ("seven_storey",),
    "seven-storey-jacketed": ("seven_storey", "jacketed"),
    "seven-storey-walls": ("seven_storey", "with walls"),
    "existing": ("existing",),
    "existing-history": ("existing", "as built", "history"),
    "existing-jacketed": ("existing", "jacketed", "pushover"),
    "existing-walls": ("existing", "with walls"),
    "precast-hall": ("precast_hall",),
    "precast-hall-on-storey": ("raised_hall", "storey"),
    "precast-hall-on-basement": ("raised_hall", "basement"),
    "new-building": ("new_building", "pushover"),
    "new-building-history": ("new_building", "history"),
    "tower": ("tower", 26),
    "tower-25": ("tower", 25),
    "risky-mid-rise": ("risky", "mid-rise"),
    "risky-high-rise": ("risky", "high-rise"),
}
"""The module of each example, and its variant; the first is the default."""
