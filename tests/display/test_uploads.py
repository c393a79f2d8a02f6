from lab_files import upload

from durabilitykit import display, lab
from durabilitykit.display import uploads


def test_an_upload_is_read_and_can_come_again_once_forgotten(monkeypatch):
    monkeypatch.setattr(uploads, "_RECEIVED", {})
    row = display.upload("Survey", otherwise="example.csv")
    for cover in (41, 41, 52):
        assert row.value == "example.csv"
        upload(row._button, "mine.csv", f"Cover (mm)\n{cover}\n".encode())
        assert list(lab.read_cover(row)["cover_mm"]) == [cover] and "mine.csv" in repr(row)
        row._forget.click()
