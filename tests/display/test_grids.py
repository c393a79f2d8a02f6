import re

import pytest

from durabilitykit import display, lab


def test_each_cell_shows_its_role_and_stays_text():
    text = "Quay\nCore;Depth (mm);Cl (%);Mass (g);Foo (%)\n<i>A;2;0,5;5;7\n;6;0,3;5;9\nMean;;0,4;;\n"
    with pytest.warns(UserWarning, match="Foo"):
        page = display.as_read(lab.read_chloride_profile(text))._repr_html_()
    roles = {cell: role for role, cell in re.findall(r'<td title="(.*?)".*?>(.*?)</td>', page)}
    assert [roles[cell] for cell in ("Quay", "Core", "&lt;i&gt;A", "6", "0,3", "5", "9", "0,4")] == [
        *("not used", "heading", "specimen", "depth or time"),
        *("reading", "not used", "doubt", "left out"),
    ]


def test_a_long_file_shows_where_its_roles_change():
    rows = [f"{i};{30 + i % 7}" for i in range(1, 500)]
    rows[300] = "Mean;33"
    frame = lab.read_cover("\n".join(["No;Cover (mm)", *rows]))
    page = display.as_read(frame)._repr_html_()
    assert ">Mean<" in page and page.count("<tr") < 25
    with pytest.raises(ValueError, match="not a copy or a part"):
        display.as_read(frame[:10])
