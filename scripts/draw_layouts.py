"""Draw docs/layouts.png: small synthetic files, as the readers see them. Needs Chromium.

uv run --group browser python scripts/draw_layouts.py
"""

import os
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from durabilitykit import display, lab

CHLORIDE, CARBONATION, COVER = lab.read_chloride_profile, lab.read_carbonation, lab.read_cover
LAYOUTS = {
    "A row for each reading": (
        CHLORIDE,
        "Core;Depth (mm);Cl (%)|A;0-5;0,52|;5-10;0,36|B;0-5;0,61|;5-10;0,47",
    ),
    "Two header rows; from and to": (
        CHLORIDE,
        "Depth (mm);;Cl (%);|from;to;Core A;Core B|0;5;0,52;0,61|5;10;0,36;0,47",
    ),
    "A column for each age": (
        CARBONATION,
        "Depth (mm)|Mix;7 d;28 d;56 d|CEM I;2,0;4,1;5,7|CEM III;4,4;9,1;12,5",
    ),
    "Transposed": (CHLORIDE, "Depth (mm);2,5;7,5;12,5|Core A;0,52;0,36;0,22|Core B;0,61;0,47;0,33"),
    "Stacked blocks": (CHLORIDE, "Core A|Depth (mm);Cl (%)|5;0,52|15;0,22|Core B|Depth (mm);Cl (%)|5;0,61"),
    "Blocks side by side": (CARBONATION, "Mix 1;;Mix 2;|t (d);x (mm);t (d);x (mm)|7;2,0;7;4,4|28;4,1;35;9,9"),
    "A grid of covers": (COVER, "Cover (mm);0;500;1000|0;38;42;35|200;40;44;39|400;36;45;43"),
    "Other columns; summaries": (
        COVER,
        "No;Nominal (mm);Measured (mm)|1;40;33|2;40;36|3;40;42|Mean;;37|SD;;4,6",
    ),
}
PAGE = """<body style="font:13px sans-serif;margin:8px"><style>section > div {{display:none}}</style>
<main style="display:grid;grid-template-columns:repeat(3,max-content);gap:4px 28px;width:max-content">
{}</main>"""


def section(title: str) -> str:
    reader, text = LAYOUTS[title]
    grid = display.as_read(reader(text.replace("|", "\n")))
    return f"<section><p><b>{title}</b></p>{grid._repr_html_()}</section>"


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium")
        )
        page = browser.new_page(device_scale_factor=1.5)
        page.set_content(PAGE.format("".join(map(section, LAYOUTS))))
        page.locator("main").screenshot(path=Path(__file__).resolve().parent.parent / "docs" / "layouts.png")
