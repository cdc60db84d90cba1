"""Redraw the manual's pictures: python tools/pictures.py [--all]

It runs each page's examples, and saves their figures under the names of the page's
pictures, in order. With --all it also runs the slow benchmarks that draw.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt

ROOT = Path(__file__).resolve().parents[1]
STYLE = {"figure.constrained_layout.use": True, "figure.figsize": (5, 4)}


def redraw(page: Path) -> None:
    text, names = page.read_text(encoding="utf-8"), {}
    pictures = re.findall(r"!\[.*\]\((.*\.png)\)", text)
    examples = doctest.DocTestParser().get_examples(text.replace("```", "\n"))
    if pictures and examples:
        for example in examples:
            exec(example.source, names)
        for picture, number in zip(pictures, plt.get_fignums(), strict=True):
            plt.figure(number).savefig(page.parent / picture, dpi=90)
            print("drew", Path(picture).name)
        plt.close("all")


if __name__ == "__main__":
    os.chdir(ROOT)
    plt.switch_backend("agg")
    with plt.rc_context(STYLE):
        for page in sorted((ROOT / "docs").rglob("*.md")):
            redraw(page)
    for name in ("accuracy", "paper", "peers") if "--all" in sys.argv else ():
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
