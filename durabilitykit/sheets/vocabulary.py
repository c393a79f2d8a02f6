"""What the words of a heading mean. The words themselves are in vocabulary.csv."""

import csv
import fnmatch
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache

from .. import datasets

Entry = tuple[str, str]  # kind and name; for a unit, its dimension and its size
Words = tuple[tuple[str, str, str], ...]  # each with its kind and name
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:[.,]\d+)?|[%±√°]")
_CAMEL = re.compile(r"(?<=[a-z]{3})(?=[A-Z][a-z])")
_HALF_POWER = re.compile(
    r"(?<=[a-z)])\s*(?:(?:\^|\*\*)?\s*\(?(?:0[.,]50*|1/2)|(?:\^|\*\*)\s*\(?\.50*)\)?(?=\s*(?:[)\]|(\[]|$))"
)
# As in t^2, and in days², whose superscript `plain` has lowered. A lone 1 marks a footnote.
_RAISED = re.compile(r"[\s)]*(?:\^|\*\*)[\s({]*(?!1(?![\d.,/]))[-+]?\.?\d")
_RAISED_UNIT = re.compile(r"(?!1(?![\d.,/]))[-/]?\.?\d|\^[a-z]|[\s)]+-?(?:0[.,]|1/)\d")
_LONGEST_PHRASE = 4


def plain(text: str) -> str:
    """Lower case, without accents, and with one kind of dash."""
    text = re.sub(r"\b[àÀ](?=\s*(?:[(\[|]|$))", "to", text)  # or it would pass for the letter
    text = unicodedata.normalize("NFKD", _CAMEL.sub(" ", text).replace("½", " 1/2")).casefold()
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return re.sub("[–—−‐‑]", "-", text).replace("+/-", "±").replace("n°", "no ")


@cache
def _shipped() -> Words:
    with datasets.path("vocabulary").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))[1:]
    return tuple(
        (word, kind, name)
        for kind, name, *languages in rows
        for word in ";".join(languages).split(";")
        if word
    )


@cache
def known_tags() -> frozenset[str]:
    """Every tag that a shipped word can give a heading."""
    tags: set[str] = set()
    for _, kind, name in _shipped():
        if name[0].isdigit():
            tags |= {f"{kind} unit", f"{kind} amount"}
        elif kind not in ("content", "basis", "filler", "grammar"):
            tags |= {kind, name}
    return frozenset(tags)


@cache
def grammar(name: str) -> list[str]:
    """Words that mean nothing, but say how to take their neighbours."""
    return [word for word, *entry in _shipped() if entry == ["grammar", name]]


RANGE = "|".join(["-", *grammar("range")])  # what joins the ends of "0 to 5"
_AMOUNT = re.compile(rf"(?<![\w.,])(?<!± )(?<!±)(\d+(?:[.,]\d+)?(?:\s*(?:{RANGE})\s*\d+(?:[.,]\d+)?)?)\s*$")
_BY_MASS = re.compile(rf"\b(?:{'|'.join(map(re.escape, grammar('by mass')))}) $")


@cache
def _index(own: Words) -> tuple[dict[tuple[str, ...], set[Entry]], list[tuple[re.Pattern[str], Entry]]]:
    """Entries by whole phrase, and those with a wildcard. The caller's own words overrule the file's."""
    phrases: dict[tuple[str, ...], set[Entry]] = {}
    patterns = []
    for word, kind, name in _shipped():
        if "*" in word:
            patterns.append((re.compile(fnmatch.translate(plain(word))), (kind, name)))
        elif kind != "grammar":
            phrases.setdefault(_tokens(word), set()).add((kind, name))
    return phrases | {_tokens(word): {(kind, name)} for word, kind, name in own}, patterns


def _tokens(text: str) -> tuple[str, ...]:
    return tuple(_TOKEN.findall(plain(text)))


@lru_cache(maxsize=4096)
def _entries(words: tuple[str, ...], own: Words) -> frozenset[Entry]:
    phrases, patterns = _index(own)
    if words in phrases or len(words) != 1:
        return frozenset(phrases.get(words, ()))
    return frozenset(entry for pattern, entry in patterns if pattern.match(words[0]))


def _unit(entries: frozenset[Entry]) -> tuple[str, float] | None:
    return next(((kind, float(Fraction(name))) for kind, name in entries if name[0].isdigit()), None)


def unit(word: str, own: Words = ()) -> tuple[str, float] | None:
    """Its dimension and size, as in ("length", 25.4); None if the word is no unit."""
    return _unit(_entries(_tokens(word), own))


@dataclass(frozen=True)
class _Phrase:
    words: str
    entries: frozenset[Entry]
    before: str  # the text on either side
    after: str

    def names(self, kind: str) -> set[str]:
        return {name for each, name in self.entries if each == kind}


def _phrases(text: str, own: Words) -> Iterator[_Phrase]:
    """The text in pieces, the longest known phrase first: "standard error" is neither of its words."""
    tokens = list(_TOKEN.finditer(text))
    at = 0
    while at < len(tokens):
        for count in range(min(_LONGEST_PHRASE, len(tokens) - at), 0, -1):
            words = tuple(token[0] for token in tokens[at : at + count])
            start, end = tokens[at].start(), tokens[at + count - 1].end()
            if count == 1 or (_entries(words, own) and not re.search(r"[|(\[]", text[start:end])):
                break
        yield _Phrase(" ".join(words), _entries(words, own), text[:start], text[end:])
        at += count


def _stands_as_unit(phrase: _Phrase) -> bool:
    """Short words are units only where nothing else could be meant: not the "in" of "depth in core A"."""
    if len(phrase.words) > 1 and phrase.words not in grammar("ambiguous unit"):
        return True
    closes = re.match(r"\.?\s*(?:[)\]|]|$)", phrase.after)
    if re.search(r"[(\[|√]\s*$", phrase.before) and closes:
        return phrase.words != "a" or not phrase.before.rstrip().endswith("|")
    if _AMOUNT.search(phrase.before.replace("_", " ")):
        is_hours = phrase.words == "h" and phrase.before.endswith(" ")
        return is_hours or phrase.words in grammar("unit after a number")
    leads = phrase.words != "a" and re.search(r"[_/,]\s*$|\bin $", phrase.before)
    return bool(closes and (leads or phrase.words == "in"))


def _is_basis(phrase: _Phrase, following_sign: bool) -> bool:
    """Whether a word such as "sample" says what a content is a share of, and does not just name something."""
    if re.match(r"[ _]*(?:[ivx]+|[a-z]|[a-z]?\d+)(?![^\W_])", phrase.after):  # sample 1, sample B
        return False
    if len(phrase.words) == 1:  # M.-%/z
        return bool(re.search(r"%\s*(?:/|v\.?)\s*$", phrase.before))
    joined = _BY_MASS.search(phrase.before)
    adjoining = phrase.words != "conc" and re.match(r"_(?:%|pct|percent)", phrase.after)
    return bool(following_sign or joined or adjoining or phrase.words.startswith("bw"))


@dataclass(frozen=True)
class Meaning:
    """tags: the kinds and names of its words. unknown: its other words and numbers."""

    tags: frozenset[str]
    unknown: tuple[str, ...]
    units: dict[str, set[float]]  # their sizes, by dimension
    amounts: dict[str, tuple[str, float]]  # a number with a unit, as in "after 28 days"
    contents: set[str]  # shares, such as "%"
    bases: set[str]  # what they are shares of
    has_power: bool  # of a length or a time, other than a square root

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    def plainly_has(self, *tags: str) -> bool:
        """Whether it has one of these, and no unknown word."""
        return self.has(*tags) and not self.unknown

    def factor(self, dimension: str) -> float | None:
        """The size of its unit, if exactly one is named."""
        found = self.units[dimension]
        return next(iter(found)) if len(found) == 1 else None

    @property
    def has_unit(self) -> bool:
        return bool(self.contents or any(self.units.values()))

    @property
    def is_unit(self) -> bool:
        """Whether it has a unit, and no other known word."""
        return self.has_unit and self.tags <= {"length unit", "time unit"}

    @property
    def only_identifiers(self) -> bool:
        """Whether every unknown word is like "3", "B" or "II"."""
        return all(re.fullmatch(r"[\d.,]+|[a-z]{1,2}|[ivx]+", word) for word in self.unknown)


@lru_cache(maxsize=8192)
def meaning(heading: str, own: Words = ()) -> Meaning:
    """What a heading says. The tiers of a header are joined with "|"."""
    text = "no" if heading == "#" else plain(heading[:400])
    rooted = _HALF_POWER.sub("", text)
    tags: set[str] = set()
    if rooted != text and meaning(rooted).has("time", "time symbol", "time unit"):
        text = rooted
        tags = {"qualifier", "root"}
    text = re.sub(r"±\s*\d[\d.,]*", "", text)  # a stated precision
    text = re.sub(r"\bm\s*/\s*m\b|\bw\s*/\s*w\b|\bm\.?\s*-?\s*(?=%)", "", text)  # % by mass, not metres
    unknown: list[str] = []
    units: dict[str, set[float]] = defaultdict(set)
    amounts: dict[str, tuple[str, float]] = {}
    contents: set[str] = set()
    bases: set[str] = set()
    has_power = "∛" in text
    for phrase in _phrases(text, own):
        has_power |= bool(_RAISED.match(phrase.after))
        if (found := _unit(phrase.entries)) and _stands_as_unit(phrase):
            dimension, factor = found
            tags.add(f"{dimension} unit")
            amount = _AMOUNT.search(phrase.before.replace("_", " "))
            if not amount and phrase.words in grammar("unit before a number"):
                amount = re.match(r"[ _]*(\d{1,3})(?![\d.,])", phrase.after)
            if amount:
                amounts[dimension] = re.sub(rf"\s*({RANGE})\s*", "-", amount[1]), factor
            else:
                units[dimension].add(factor)
                has_power |= bool(_RAISED_UNIT.match(phrase.after))
        elif named := phrase.names("content"):
            contents |= named
        elif "foreign" in phrase.names("basis"):
            bases.add("foreign")
        elif phrase.names("basis") and _is_basis(phrase, bool(contents)):
            bases |= phrase.names("basis")
        elif entries := _kept_entries(phrase):
            tags.update(*entries)
        else:
            unknown.append(phrase.words)
    tags.discard("filler")
    return Meaning(
        frozenset(tags), tuple(unknown), units, amounts, contents, bases, has_power and not contents
    )


def _kept_entries(phrase: _Phrase) -> list[Entry]:
    """Short words count only in their place: "d" at the start, "g" in brackets, a filler at the end."""
    opens = not re.search(r"\w", phrase.before.rpartition("|")[2].replace("sqrt", ""))
    closes = re.match(r"\s*(?:[(\[|]|$)", phrase.after)
    if phrase.names("filler") and not closes:
        return [("filler", "filler")]
    kept = []
    for kind, name in phrase.entries:
        if name[0].isdigit() or (kind == "basis" and len(phrase.words) == 1):
            continue
        if (kind == "symbol" or phrase.words in ("y", "n")) and not opens:
            continue
        if kind == "unit" and not re.search(r"[(\[/_,°]\s*$", phrase.before) and phrase.words != "°":
            continue
        kept.append(("filler", "filler") if kind == "basis" else (kind, name))
    return kept
