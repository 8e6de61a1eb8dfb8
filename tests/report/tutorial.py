"""Follow the tutorial as a reader does. `python -m tests.report.tutorial` takes its pictures again."""

import io
import re
import tempfile
from pathlib import Path

from PIL import Image

from tests.support.browser import opened
from tests.support.files import REPO
from tests.support.workflow import run

PAGE = REPO / "docs/tutorial.md"
_WIDTH = 900  # pixels


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def follow(folder):
    """Run every command of the tutorial as it is written, and return all that they showed."""
    return run(["bash", "-e", "-c", "".join(blocks("sh"))], cwd=folder)


def take_pictures(results):
    with opened(results / "report.html") as page:
        page.set_viewport_size({"width": _WIDTH, "height": 1200})
        page.locator("#top-table tbody button").nth(1).click()
        page.add_style_tag(content="#chosen .actions, #chosen figcaption { display: none; }")
        top = {
            "x": 0,
            "y": 0,
            "width": _WIDTH,
            "height": page.evaluate("document.querySelector('figcaption').offsetTop"),
        }
        shots = {"answer": page.screenshot(clip=top, full_page=True), "locus": page.locator("#chosen").screenshot()}
    shots |= {name: (results / f"figures/{name}.png").read_bytes() for name in ("calibration", "qq")}
    for name, content in shots.items():
        picture = Image.open(io.BytesIO(content)).convert("RGB")
        picture.thumbnail((_WIDTH * 3 // 4 if name == "qq" else _WIDTH, picture.height), Image.Resampling.LANCZOS)
        small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        small.save(PAGE.parent / f"tutorial/{name}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(follow(scratch))
        take_pictures(Path(scratch, "results/my_studies"))
