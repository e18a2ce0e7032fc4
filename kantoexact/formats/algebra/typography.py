"""Algebra as it is printed, pasted or set in LaTeX, brought to plain characters. Lines keep their places."""

import re
import unicodedata

_LATEX = re.compile(
    r"\\(?:leq?|geq?|leqslant|geqslant|frac|begin|max|min|text|cdot|quad|mathbb)\b(?!\w)|(?<=[\w}]) *\\in\b|\\\\\s*$",
    re.MULTILINE,
)
_COMMANDS = {
    **dict.fromkeys(["le", "leq", "leqslant", "leqq"], " <= "),
    **dict.fromkeys(["ge", "geq", "geqslant", "geqq"], " >= "),
    **dict.fromkeys(["cdot", "times"], "*"),
    **dict.fromkeys(["dots", "ldots", "cdots"], "..."),
    **dict.fromkeys(["quad", "qquad", "nonumber", "notag", "displaystyle", "hline"], " "),
    **dict.fromkeys(["left", "right"], ""),
    **dict.fromkeys(["to", "rightarrow"], " → "),
    "max": " max ",
    "min": " min ",
    "in": " ∈ ",
    "forall": " for all ",
    "infty": "∞",
    "st": " s.t. ",
}
_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("·×⋅∗∙", "*")
    | dict.fromkeys("≤≦⩽\uf0a3", "<=")
    | dict.fromkeys("≥≧⩾\uf0b3", ">=")
    | {"⁄": "/", "÷": "/", "∕": "/", "…": "...", "⋯": "...", "∀": " for all ", "\u200b": "", "\u2060": "", "\xad": ""}
    | {c: f"^{k}" for k, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
)
_FRACTION = re.compile(r"(?:(?<![\w.])(\d+) ?)?([¼-¾⅐-⅞])")


def is_latex(text: str) -> bool:
    return any(
        not text[text.rfind("\n", 0, m.start()) + 1 : m.start()].startswith("\\ ") for m in _LATEX.finditer(text)
    )


def without_block_comments(text: str) -> str:
    return re.sub(r"/\*.*?(?:\*/|\Z)", lambda comment: "\n" * comment[0].count("\n") or " ", text, flags=re.DOTALL)


def plain_algebra(text: str) -> str:
    text = _without_latex(text) if is_latex(text) else re.sub(r"\\.*", "", text)
    text = re.sub(r"(?m)//.*|(?:^|(?<=\s))(?:#|!(?!=)).*|^\s*?%.*|^\s*?```.*", "", without_block_comments(text))
    text = _FRACTION.sub(lambda m: f"({m[1] or 0}+{unicodedata.normalize('NFKC', m[2])})", text)
    text = unicodedata.normalize("NFKC", text.translate(_PLAIN)).translate(_PLAIN)
    text = re.sub(r"(?<![\w./])(\d+) (\d{1,2}/\d+)", r"(\1+\2)", text)
    text = re.sub(r"(?<=[^\W\d])_\{([\w, ]+)\}", lambda m: "_" + re.sub(", ?| ", "_", m[1]), text)
    text = re.sub(
        r"(?m)^(\s*)([^\W\d]+)(\d(?:,\d)+)(?= *>= *0\s*$)",
        lambda m: m[1] + ", ".join(m[2] + k for k in m[3].split(",")),
        text,
    )
    text = re.sub(r"∈\s*([RZN])\s*(?:_?\{?(\+)\}?)?", r" ∈ \1\2", text)
    # Where these signs lead, the comma marks thousands.
    text = re.sub(r"(?<!\w)[$£] ?\d{1,3}(?:,\d{3})+(?!\d)", lambda amount: amount[0].replace(",", ""), text)
    return re.sub(r"([<>]) =", r"\1=", re.sub(r"(?<!\w)[$€£] ?(?=[\d.])|(?<=\d) ?[€£]", "", text))


def _without_latex(text: str) -> str:
    text = re.sub(
        r"(?<!\\)%.*|\\(?:begin|end)\{[^{}]*\}(?:\{[^{}]*\})?|\\(?:label|tag)\*?\{[^{}]*\}|\\[\[\]()]|\$", "", text
    )
    text = re.sub(r"\\(max|min)(?:\\limits)?_(?:\{[^{}]*\}|\w)", r"\\\1 ", text).replace("{,}", ",")
    text = re.sub(r"(?<=\d)\\,(?=\d{3}\b)", "", text)
    text = re.sub(r"\\(?:text\w*|math\w+|mbox|operatorname\*?)\s*\{([^{}]*)\}", r" \1 ", text)
    text = re.sub(r"\\[dt]?frac\s*(?:\{([^{}]*)\}|(\d))\s*(?:\{([^{}]*)\}|(\d))", r"((\1\2)/(\3\4))", text)
    text = re.sub(r"\\\\(?:\[\w+\])?", ";", text).replace("\\{", "{").replace("\\}", "}").replace("\\%", "%")
    text = re.sub(r"\\([A-Za-z]+)", lambda command: _COMMANDS.get(command[1], command[0]), text)
    return re.sub(r"\\[,;:! ]|[&~]|\{\}", " ", text)
