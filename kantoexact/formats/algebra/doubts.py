"""What is legal in typed algebra, and is more often a slip or a wish that went unheard."""

import re
from collections import Counter
from collections.abc import Collection

from kantoexact.formats.algebra.statements import Statement
from kantoexact.formats.draft import Draft
from kantoexact.model.errors import quoted, warn

_SAYS_WHOLE = re.compile(
    r"(?i:\b(?:int|integers?|integral|whole numbers?|binary|discrete|no fractions?|yes ?[/-] ?no|0 otherwise)\b)"
    r"|(?<![\w.])0[-/]1(?![\w.])|\b(?:M?IL?P|BIP)\b"
)
_REMEDY = 'a line such as "x, y integer" or "x, y binary" makes variables whole'


def question_words(text: str, rows: list[Statement], has_integers: bool) -> None:
    """Names, titles and comments are not imposed, whatever they say."""
    said = [(row.place, row.label) for row in rows if row.label and not _SAYS_WHOLE.search(row.text)]
    lines = [(f"line {k}", line.strip()) for k, line in enumerate(text.split("\n"), 1)]
    for place, words in said if has_integers else lines:
        if _SAYS_WHOLE.search(words):
            warn(f"{place}: {quoted(words)} is only words; {_REMEDY}")
            break
    for place, words in lines:
        if re.search(r"(?i)\b(?:may|can|could) be negative", words) and not re.search(r"(?i)\bfree\b", words):
            warn(f'{place}: {quoted(words)} is only words; "x free" lets a variable be negative')
    for place, label in said:
        if re.match(r"(?i)(?:either|or|if|then|unless|answer|(?:optimal )?solution)\b", label):
            warn(f"{place}: {quoted(label)} is read as the name of a constraint, which always holds")


def question_variables(draft: Draft, declared: Collection[str]) -> None:
    """A word or a misspelling that is taken for a variable stands in one place alone."""
    uses = Counter(name for terms in (draft.costs, *(row[1] for row in draft.rows)) for name in terms)
    slacks = {name for _, terms, sides in draft.rows if sides.lower == sides.upper for name in terms}
    lonely = []
    for name in (name for name in uses if uses[name] == 1):
        if len(name) < 9 and any(name[:k] in uses and name[k:] in uses for k in range(1, len(name))):
            warn(f"{quoted(name)} is read as the name of one variable, and not as a product")
        elif name not in declared and name not in slacks and re.search(r"[^\W\d_]{2}", name):
            lonely.append(name)
    if lonely and draft.rows and any(draft.costs.values()):
        names = ", ".join(map(quoted, lonely[:5]))
        warn(f"what stands in one place alone is read as a variable, and may be a word or a slip: {names}")
