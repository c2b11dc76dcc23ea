"""Make the pictures of plots.md, by running its examples in docs/images."""

import os
import re
from pathlib import Path

docs = Path(__file__).resolve().parent.parent
os.chdir(docs / "images")
page = (docs / "plots.md").read_text(encoding="utf-8")
exec("\n".join(re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)))
