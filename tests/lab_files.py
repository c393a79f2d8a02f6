"""Invented laboratory files for the tests."""

import ast
import io
import re
import warnings
import zipfile

import openpyxl

from durabilitykit import lab

CHLORIDE, CARBONATION, COVER = lab.read_chloride_profile, lab.read_carbonation, lab.read_cover


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def workbook(rows, merges=(), edit=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    for merge in merges:
        book.active.merge_cells(merge)
    if edit:
        edit(book)
    book.save(file)
    return file.getvalue()


def repacked(content, member, old, new):
    """A zipped workbook with some text of one member replaced."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            text = source.read(name).decode()
            assert name != member or re.search(old, text)
            target.writestr(name, re.sub(old, new, text) if name == member else text)
    return file.getvalue()


def open_document(rows, styles=""):
    """An ODS workbook from the XML of its rows."""
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text", "style", "number")
    )
    body = f'<office:spreadsheet><table:table table:name="Data">{rows}</table:table></office:spreadsheet>'
    body = f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>{body}</office:body>"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return file.getvalue()


def upload(button, name, content):
    """What a browser sends to an upload button, in ipywidgets 7 or 8."""
    file = {"name": name, "type": "", "size": len(content)}
    if button.has_trait("_counter"):
        button.set_state({"metadata": [file], "data": [memoryview(content)], "_counter": button._counter + 1})
    else:
        button.set_state({"value": [file | {"content": memoryview(content), "last_modified": 0}]})
    return button


def read(reader, content, **options):
    """The frame, and the text of each warning."""
    content = content.encode() if isinstance(content, str) else content
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", ResourceWarning)  # of an earlier test's garbage, whenever it goes
        frame = reader({"name": "lab", "content": content}, **options)
    return frame, [str(warning.message) for warning in caught]


def rows_of(frame):
    """Each reading as a tuple, with times in days."""
    frame = frame.assign(time_years=frame["time_years"] * 365.25) if "time_years" in frame else frame
    return sorted(frame.round(6).itertuples(index=False, name=None))


def advice(message):
    """Each argument that a message gives a value for, in its order."""
    pairs = re.findall(r"""\b([a-z_]+)=(\[.*?]|"[^"]*"|'[^']*'|\d+|True|False)""", message)
    return [{name: ast.literal_eval(value)} for name, value in pairs]
