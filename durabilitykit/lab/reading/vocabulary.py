"""What the words of a heading mean. The words themselves are in data/vocabulary.csv."""

import csv
import fnmatch
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache

from ... import datasets
from ...models._shared import DAYS_PER_YEAR

Entry = tuple[str, str]  # kind and name
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:[.,]\d+)?|[%±√°]")
_CAMEL = re.compile(r"(?<=[a-z]{3})(?=[A-Z][a-z])")
_HALF_POWER = re.compile(r"(?<=[a-z)])\s*(?:\^|\*\*)?\s*\(?(?:0[.,]5|1/2)\)?(?=\s*(?:[)\]|(\[]|$))")
_AMOUNT = re.compile(r"(?<![\w.,])(?<!± )(?<!±)(\d+(?:[.,]\d+)?(?:\s*(?:-|to|a|bis)\s*\d+(?:[.,]\d+)?)?)\s*$")
_LONGEST_PHRASE = 4


def plain(text: str) -> str:
    """Lower case, without accents, and with one kind of dash."""
    text = re.sub(r"\b[àÀ](?=\s*(?:[(\[|]|$))", "to", text)  # or it would pass for the letter
    text = unicodedata.normalize("NFKD", _CAMEL.sub(" ", text).replace("½", " 1/2")).casefold()
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return re.sub("[–—−‐‑]", "-", text).replace("+/-", "±").replace("n°", "no ")


@cache
def _words() -> tuple[dict[tuple[str, ...], set[Entry]], list[tuple[re.Pattern[str], Entry]]]:
    """Entries by whole phrase, and those with a wildcard."""
    phrases: dict[tuple[str, ...], set[Entry]] = {}
    patterns = []
    with datasets.path("vocabulary").open(encoding="utf-8-sig", newline="") as file:
        for kind, name, *languages in list(csv.reader(file))[1:]:
            for word in filter(None, ";".join(languages).split(";")):
                if "*" in word:
                    patterns.append((re.compile(fnmatch.translate(plain(word))), (kind, name)))
                else:
                    phrases.setdefault(tuple(_TOKEN.findall(plain(word))), set()).add((kind, name))
    return phrases, patterns


@lru_cache(maxsize=4096)
def _entries(words: tuple[str, ...]) -> frozenset[Entry]:
    phrases, patterns = _words()
    if words in phrases or len(words) > 1:
        return frozenset(phrases.get(words, ()))
    return frozenset(entry for pattern, entry in patterns if pattern.match(words[0]))


def _factor(entries: frozenset[Entry]) -> tuple[str, float] | None:
    for kind, name in entries:
        if kind == "length":
            return "length", float(name)
        if kind == "days":
            return "time", float(Fraction(name)) / DAYS_PER_YEAR
    return None


def unit(word: str) -> tuple[str, float] | None:
    """("length", millimetres in it) or ("time", years in it); None if the word is neither."""
    return _factor(_entries((plain(word).strip(" ."),)))


@dataclass(frozen=True)
class _Phrase:
    words: str
    entries: frozenset[Entry]
    before: str  # the text on either side
    after: str

    def names(self, kind: str) -> set[str]:
        return {name for each, name in self.entries if each == kind}


def _phrases(text: str) -> Iterator[_Phrase]:
    """The text in pieces, the longest known phrase first: "cement content" is neither of its words."""
    tokens, at = list(_TOKEN.finditer(text)), 0
    while at < len(tokens):
        for count in range(min(_LONGEST_PHRASE, len(tokens) - at), 0, -1):
            words = tuple(token[0] for token in tokens[at : at + count])
            start, end = tokens[at].start(), tokens[at + count - 1].end()
            if count == 1 or (_entries(words) and not re.search(r"[|(\[]", text[start:end])):
                break
        yield _Phrase(" ".join(words), _entries(words), text[:start], text[end:])
        at += count


def _stands_as_unit(phrase: _Phrase) -> bool:
    """Short words are units only where nothing else could be meant: not the "in" of "depth in core A"."""
    if len(phrase.words) > 1 and phrase.words not in ("in", "dia", "an"):
        return True
    closes = re.match(r"\.?\s*(?:[)\]|]|$)", phrase.after)
    if re.search(r"[(\[|√]\s*$", phrase.before) and closes:
        return phrase.words != "a" or not phrase.before.rstrip().endswith("|")
    if _AMOUNT.search(phrase.before.replace("_", " ")):
        return phrase.words in ("d", "j", "y", "in") or phrase.before.endswith(" ") and phrase.words == "h"
    leads = phrase.words != "a" and re.search(r"[_/,]\s*$|\bin $", phrase.before)
    return bool(closes and (leads or phrase.words == "in"))


def _is_basis(phrase: _Phrase, following_sign: bool) -> bool:
    """Whether "cement" or "sample" says what the content is a share of, and does not just name a mix."""
    if re.match(r"[ _]*(?:[ivx]+|[a-z]|[a-z]?\d+)(?![^\W_])", phrase.after):  # CEM I, sample 1
        return False
    if len(phrase.words) == 1:  # M.-%/z
        return bool(re.search(r"%\s*(?:/|v\.?)\s*$", phrase.before))
    joined = re.search(
        r"\b(?:mass|weight|wt\.?|massa|masa|peso|masse|poids) (?:of|de|do|del|du) $|\b(?:by|auf) $",
        phrase.before,
    )
    adjoining = phrase.words != "conc" and re.match(r"_(?:%|pct|percent)", phrase.after)
    return bool(following_sign or joined or adjoining or phrase.words.startswith("bw"))


@dataclass(frozen=True)
class Meaning:
    """tags: the kinds and names of its words. unknown: its other words and numbers."""

    tags: frozenset[str]
    unknown: tuple[str, ...]
    units: dict[str, frozenset[float]]  # by "length" and "time"
    amounts: dict[str, tuple[str, float]]  # a number with a unit, as in "after 28 days"
    contents: frozenset[str]
    bases: frozenset[str]

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    def factor(self, dimension: str) -> float | None:
        """To millimetres or years, if exactly one unit is named."""
        found = self.units[dimension]
        return next(iter(found)) if len(found) == 1 else None

    @property
    def has_unit(self) -> bool:
        return bool(self.contents or any(self.units.values()))

    @property
    def only_identifiers(self) -> bool:
        """Whether every unknown word is like "3", "B" or "II"."""
        return all(re.fullmatch(r"[\d.,]+|[a-z]{1,2}|[ivx]+", word) for word in self.unknown)


@lru_cache(maxsize=8192)
def meaning(heading: str) -> Meaning:
    """What a heading says. The tiers of a header are joined with "|"."""
    text = plain(heading[:400])
    rooted = _HALF_POWER.sub("", text)
    tags: set[str] = set()
    if rooted != text and meaning(rooted).has("time", "time symbol", "time unit"):
        text, tags = rooted, {"qualifier", "root"}
    text = re.sub(r"±\s*\d[\d.,]*", "", text)  # a stated precision
    text = re.sub(r"\bm\s*/\s*m\b|\bw\s*/\s*w\b|\bm\.?\s*-?\s*(?=%)", "", text)  # % by mass, not metres
    unknown: list[str] = []
    units: dict[str, set[float]] = {"length": set(), "time": set()}
    amounts: dict[str, tuple[str, float]] = {}
    contents: set[str] = set()
    bases: set[str] = set()
    for phrase in _phrases(text):
        if (found := _factor(phrase.entries)) and _stands_as_unit(phrase):
            dimension, factor = found
            tags.add(f"{dimension} unit")
            amount = _AMOUNT.search(phrase.before.replace("_", " "))
            if not amount and phrase.words in ("day", "week", "month", "year", "dia", "jour", "tag"):
                amount = re.match(r"[ _]*(\d{1,3})(?![\d.,])", phrase.after)
            if amount:
                amounts[dimension] = re.sub(r"\s*(to|a|bis)\s*", "-", amount[1]), factor
            else:
                units[dimension].add(factor)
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
    frozen = {dimension: frozenset(factors) for dimension, factors in units.items()}
    tags.discard("filler")
    return Meaning(frozenset(tags), tuple(unknown), frozen, amounts, frozenset(contents), frozenset(bases))


def _kept_entries(phrase: _Phrase) -> list[Entry]:
    """Short words mean something only in their place: "d" at the start, "g" in brackets, "de" by itself."""
    opens = not re.search(r"\w", phrase.before.rpartition("|")[2].replace("sqrt", ""))
    closes = bool(re.match(r"\s*(?:[(\[|]|$)", phrase.after))
    if phrase.words == "de" and not closes:
        return [("filler", "filler")]
    kept = []
    for kind, name in phrase.entries:
        if kind in ("length", "days") or (kind == "basis" and len(phrase.words) == 1):
            continue
        if (kind == "symbol" or phrase.words in ("y", "n")) and not opens:
            continue
        if kind == "unit" and not re.search(r"[(\[/_,°]\s*$", phrase.before) and phrase.words != "°":
            continue
        kept.append(("filler", "filler") if kind == "basis" else (kind, name))
    return kept
