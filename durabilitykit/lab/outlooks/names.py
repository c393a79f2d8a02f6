"""What the name of a core or a reading says of its place."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from ..._checks import Floats
from ...sheets.vocabulary import meaning

_GAP = " ,_/#.:()-"
# The 1 of North 1; or K1, A or IV
_NUMBERING = re.compile(rf"(?:(?<=[{_GAP}])[A-Za-z]\d*|\d+[a-z]?|\b[IVX]+)\)?$")
_LEADING = re.compile(rf"[A-Za-z]{{0,2}}\d+[{_GAP}]+")
_CORE = re.compile(r"(?i)core|specimen|sample|kern|probe|carot|testigo|provete")
_PLACE = re.compile(r"(?i)\b(place|fa[cç]ade|elevation|part|orientation)\b")  # besides the reader's words

Labels = Mapping[str, Sequence[str]]  # by a column's heading, its text for each core or reading


def is_a_name(text: str) -> bool:
    """Whether it says more than "K1" or "core 3" do."""
    words = re.findall(r"[^\W\d_]{3,}", re.sub(r"\b[IVX]+\b", "", text).lower())
    return any(
        not (meaning(word).has("specimen", "counter") or word in ("sample", "series", "profile"))
        for word in words
    )


def stem(name: str) -> str:
    """A name without its numbering: North for "North 1", "1 North", "North core A" or "North / K1"."""
    if len(parts := name.split(" / ")) > 1 and not all(map(is_a_name, parts)):
        return " / ".join(filter(is_a_name, parts)) or parts[0]
    if (numbered := _LEADING.match(name)) and is_a_name(name[numbered.end() :]):
        return name[numbered.end() :]
    short = _NUMBERING.sub("", name).rstrip(_GAP)
    before, _, last = short.rpartition(" ")
    return before.rstrip(_GAP) if len(last) > 2 and not is_a_name(last) and before else short


def _is_a_code(text: str) -> bool:
    """Such as 3 or K1."""
    return bool(re.search(r"\d", text)) and not is_a_name(text)


def are_single_cores(names: Sequence[str], labels: Labels) -> list[bool]:
    """Whether readings under each name are of one core: K1, or what is headed Core; but not Pier 1."""
    headed = {text for heading, texts in labels.items() if _CORE.search(heading) for text in texts}
    own_names = [name.split(" / ")[-1] for name in names]
    return [_is_a_code(name) or (bool(name) and name in headed) for name in own_names]


def _key(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", name.casefold()))


def grouped(names: list[str], ages: Floats) -> list[str]:
    """Each reading's place. A name that many bear at one age is one; otherwise it is what names share."""
    repeats = Counter(zip(names, ages, strict=True))
    whole = {name for (name, _), count in repeats.items() if count > 1}
    stems = [name if name in whole else stem(name) for name in names]
    shared = Counter(map(_key, stems))
    spelt = {_key(each): each for each in reversed(stems)}
    return [spelt[_key(each)] if shared[_key(each)] > 1 or is_a_name(each) else "" for each in stems]


def within(name: str, place: str) -> bool:
    """Whether "North wall 2" lies in "north", or in "N"."""
    is_an_initial = len(place) == 1 and place.isalpha()
    return bool(place) and f"{_key(name)} ".startswith(_key(place) + ("" if is_an_initial else " "))


def columns_of_places(labels: Labels) -> dict[str, list[str]]:
    """The columns that sort their rows into groups. A code gets its heading, as in Zone 1 or Pier P1."""
    columns = {}
    for heading, texts in labels.items():
        if 1 < len(set(texts)) < len(texts) or len(set(map(stem, texts))) > 1:
            columns[heading] = [f"{heading} {text}" if _is_a_code(text) else text for text in texts]
    return columns


def says_place(heading: str) -> bool:
    return is_a_name(heading) and (meaning(heading).has("place", "replicate") or bool(_PLACE.search(heading)))


def with_places(names: Sequence[str], labels: Labels, surveyed: Labels) -> list[str]:
    """The cores' names, behind that of their place where a column gives it or the survey knows it."""
    known = {
        _key(text): place
        for heading, places in columns_of_places(surveyed).items()
        for text, place in zip(surveyed[heading], places, strict=True)
        if not text.isdigit() or says_place(heading) or heading in labels
    }
    for heading, texts in columns_of_places(labels).items():
        is_shared = is_a_name(heading) and set(map(_key, labels[heading])) <= set(known)
        if not (says_place(heading) or is_shared) or len(set(texts)) == len(texts):
            continue
        if is_shared:  # under the survey's names, whose heading may differ
            texts = [known[_key(text)] for text in labels[heading]]
        if list(labels[heading]) == list(names):
            return texts
        if not all(text in name for text, name in zip(texts, names, strict=True)):
            return [" / ".join(filter(None, pair)) for pair in zip(texts, names, strict=True)]
    return list(names)
