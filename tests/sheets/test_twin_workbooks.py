"""One random table, written as XLSX and as ODS, gives the frame that its user sees.

The ODS is written as LibreOffice 7 writes it: a format of several sections stores a plain float.
"""

import random
from dataclasses import dataclass
from xml.sax.saxutils import quoteattr

import pytest
from lab_files import CARBONATION, CHLORIDE, open_document, read, repacked, rows_of, workbook

NUMBER = "<number:number/>"
SHARE = NUMBER + "<number:text>%</number:text>"
WORD = "<number:text>low</number:text>"
ELAPSED = 'time-style number:truncate-on-overflow="false"', "<number:hours/>"
PER_CENT = "percentage-style", SHARE
# Excel's code: what is stored for 1, ODS's type of value, and ODS's sections with their conditions
FORMATS = {
    "General": (1, "float", {"": ("number-style", NUMBER)}),
    '0.0"%"': (1, "float", {"": ("number-style", SHARE)}),
    "0.00%": (0.01, "percentage", {"": PER_CENT}),
    "0.00%;-0.00%": (0.01, "float", {">=0": PER_CENT, "": PER_CENT}),
    '0.0%;(0.0%);"low"': (0.01, "float", {">0": PER_CENT, "<0": PER_CENT, "": ("number-style", WORD)}),
    '[<0.01]"low";0.0%': (0.01, "float", {"<0.01": ("number-style", WORD), "": PER_CENT}),
    '[>=0.01]0.0%;"low"': (0.01, "float", {">=0.01": PER_CENT, "": ("number-style", WORD)}),
    "[h]": (1 / 24, "time", {"": ELAPSED}),
    '[hh] "hours"': (1 / 24, "time", {"": ELAPSED}),
}
CODES = list(FORMATS)


@dataclass
class Cell:
    value: str | float  # as its user sees it
    code: str = "General"
    formula: str = ""  # one that was calculated, or "never"
    down: int = 1  # rows that it is merged over

    @property
    def stored(self):
        return self.value * FORMATS[self.code][0]


def as_xlsx(table):
    def in_xml(cell, place):
        formula = "<f>MAX(Z9)</f>" if cell.formula else ""
        if cell.formula == "never":
            return f'<c r="{place}">{formula}<v/></c>'
        if isinstance(cell.value, str):
            return f'<c r="{place}" t="str">{formula}<v>{cell.value}</v></c>'
        return f'<c r="{place}" s="{CODES.index(cell.code)}">{formula}<v>{cell.stored!r}</v></c>'

    def with_formats(book):  # openpyxl numbers its styles in the order of their cells
        for row, code in enumerate(CODES, 1):
            book.active.cell(row, 1, 0).number_format = code

    rows = merges = ""
    for number, row in enumerate(table, 1):
        cells = dict(zip("ABC", row, strict=True))
        rows += f'<row r="{number}">{"".join(in_xml(c, f"{at}{number}") for at, c in cells.items())}</row>'
        for at, cell in cells.items():
            merges += f'<mergeCell ref="{at}{number}:{at}{number + cell.down - 1}"/>' * (cell.down > 1)
    sheet = f"<sheetData>{rows}</sheetData><mergeCells>{merges}</mergeCells>"
    return repacked(
        workbook([], edit=with_formats), "xl/worksheets/sheet1.xml", "<sheetData>.*</sheetData>", sheet
    )


def ods_styles():
    for index, (_, _, sections) in enumerate(FORMATS.values()):
        maps = ""
        for part, (condition, (tag, body)) in enumerate(sections.items()):
            name, own_maps = (f"N{index}P{part}", "") if condition else (f"N{index}", maps)
            yield f'<number:{tag} style:name="{name}">{body}{own_maps}</number:{tag.split()[0]}>'
            test = quoteattr(f"value(){condition}")
            maps += f'<style:map style:condition={test} style:apply-style-name="{name}"/>'
        yield f'<style:style style:name="ce{index}" style:data-style-name="N{index}"/>'


def as_ods(table, defaults):
    """defaults: each column's format, which its cells then do not name."""

    def in_xml(cell, default, is_hidden):
        given = 'table:formula="of:=MAX([.Z9])" ' if cell.formula else ""
        given += f'table:number-rows-spanned="{cell.down}" '
        kind, shown = FORMATS[cell.code][1], f"<text:p>{cell.value}</text:p>"
        if cell.code != default:
            given += f'table:style-name="ce{CODES.index(cell.code)}" '
        if cell.formula == "never":
            shown = ""
        elif isinstance(cell.value, str):
            given += 'office:value-type="string"' if cell.value else ""
        elif kind == "time":
            hours, minutes = divmod(round(60 * cell.value), 60)
            given += f'office:value-type="time" office:time-value="PT{hours}H{minutes}M00S"'
        else:
            given += f'office:value-type="{kind}" office:value="{cell.stored!r}"'
        tag = "covered-table-cell" if is_hidden else "table-cell"
        return f"<table:{tag} {given}>{shown}</table:{tag}>"

    xml = "".join(
        f'<table:table-column table:default-cell-style-name="ce{CODES.index(c)}"/>' for c in defaults
    )
    for above, row in zip([[Cell("")] * 3, *table], table, strict=False):
        cells = map(in_xml, row, defaults, [cell.down > 1 for cell in above])
        xml += f"<table:table-row>{''.join(cells)}</table:table-row>"
    return open_document(xml, "".join(ods_styles()))


def random_table(seed):
    """(its reader, its cells, the frame's rows or None for a refusal)."""
    rng = random.Random(seed)
    is_profile = rng.random() < 0.6
    headings = ["Depth (mm)", "Chloride (% of cement)"] if is_profile else ["Time (h)", "Depth (mm)"]
    table, expected = [list(map(Cell, ["Core", *headings]))], []
    for name in ["A", "B"][: rng.randint(1, 2)]:
        for step in range(1, rng.randint(4, 6)):
            key = Cell(24.5 * step, rng.choice(["General"] if is_profile else ["General", *CODES[-2:]]))
            reading = Cell(rng.randint(5, 300) / 100, rng.choice(CODES[:-2] if is_profile else ["General"]))
            key.formula, reading.formula = rng.choices(["", "calculated"], k=2)
            table.append([Cell(name), key, reading])
            expected.append((round(key.value / (1 if is_profile else 24), 6), reading.value, name))
            if rng.random() < 0.2:  # over a row with old values
                table.append([Cell("Old"), Cell(7), Cell(99)])
                for cell in table[-2]:
                    cell.down = 2
    table += [[Cell("", formula="calculated") for _ in range(3)]] * rng.randint(0, 2)  # a template's rest
    if rng.random() < 0.2:
        rng.choice([row for row in table if row[0].value in ("A", "B")])[2].formula = "never"
        expected = None
    return CHLORIDE if is_profile else CARBONATION, table, expected and sorted(expected)


@pytest.mark.parametrize("seed", range(60))
def test_both_formats_give_what_the_user_sees(seed):
    reader, table, expected = random_table(seed)
    for content in (as_xlsx(table), as_ods(table, [cell.code for cell in table[1]])):
        if expected is None:
            with pytest.raises(ValueError, match=r"'=MAX\(Z9\)' .* never calculated"):
                read(reader, content)
        else:
            frame, doubts = read(reader, content)
            assert (rows_of(frame), doubts) == (expected, [])


@pytest.mark.parametrize(
    ("code", "shown"),  # for 0.5 and 2, as LibreOffice shows them
    [
        ('[=0]"n.d.";-0.00;0.00%', [50, 200]),
        ('[=0]"n.d.";-0.00%;0.00', [0.5, 2]),
        ('[=0]"n.d.";0.00%', [50, 200]),
        ("[>1]0.00;-0.00;0.00%", [50, 2]),
        ("[Red][>1]0.00%;[<0.1]0.00%;0.00", [0.5, 200]),
        ('[=0]"n.d.";-0.00;0.00%;@', [50, 200]),
        ("0.00%;@", [50, 200]),
        ("0.00;-0.00%;0%", [0.5, 2]),
    ],
)
def test_the_section_of_a_format_is_the_one_that_a_spreadsheet_takes(code, shown):
    def formatted(book):
        book.active["B2"].number_format = book.active["B3"].number_format = code

    content = workbook([["Depth (mm)", "Chloride (%)"], [5, 0.5], [15, 2]], edit=formatted)
    assert list(read(CHLORIDE, content)[0]["chloride"]) == shown
