"""The words that a table reserves, and those that people write in their place."""

import re

from kantoexact.formats.tables.cells import clean, remembered

COLUMN_WORDS = ("method", "capacity", "cost", "duration", "value")
LINE_WORDS = ("proportion", "multiplier", "limit", "demand", "price")
# The better a word names the machines, the earlier it stands.
NAME_WORDS = ("machine", "machine name", "machine type", "name")
NUMBERING_WORDS = ("id", "no", "nr", "#", "s/n", "index", "unnamed: 0", "machine id", "machine no", "asset no")
NOTE_WORDS = ("note", "comment", "remark", "description")
_TOTAL_WORDS = {"total", "subtotal", "summe", "gesamt", "итого", "всего"}
_LIKE_COLUMN = {
    "capacity": "hour hr time cap qty quantity count number available availability supply limit kapazität capacité",
    "cost": "",
}
_LIKE_LINE = {
    "proportion": "ratio share mix weight required requirement needed target quantity set anteil",
    **dict.fromkeys(["limit", "demand", "price"], ""),
}


@remembered
def keyword(cell: str) -> str:
    """The cell without its case, plural, unit in brackets or colon."""
    word = re.sub(r"\s*[(\[](?!\d+[)\]]).*[)\]]$|[:.]$", "", " ".join(clean(cell[:80]).casefold().split()))
    return "capacity" if word == "capacities" else word.removesuffix("s")


@remembered
def _words_in(cell: str) -> frozenset[str]:
    return frozenset(word.removesuffix("s") for word in re.findall(r"[^\W\d_]+", cell[:80].casefold()))


def is_total(cell: str) -> bool:
    return not _TOTAL_WORDS.isdisjoint(_words_in(cell)) or keyword(cell) in ("sum", "average", "mean")


def resembled(name: str, is_column: bool) -> str | None:
    """The reserved word that a product's or machine's name may have been meant as."""
    return _resembled(_words_in(name), is_column)


@remembered
def _resembled(words: frozenset[str], is_column: bool) -> str | None:
    for reserved, akin in (_LIKE_COLUMN if is_column else _LIKE_LINE).items():
        if words & {reserved, *akin.split()} or any(_is_misspelling(word, reserved) for word in words):
            return reserved
    return None


def _is_misspelling(word: str, reserved: str) -> bool:
    is_alike = len(set(word) ^ set(reserved)) <= 2 and abs(len(word) - len(reserved)) <= 2
    return len(reserved) > 6 and word[0] == reserved[0] and is_alike if word else False
