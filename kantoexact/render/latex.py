"""Print blocks as LaTeX."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import ClassVar

from kantoexact.model.numbers import exact_text
from kantoexact.render.blocks import Algebra, Cell, Datum, Detail, Formula, Marked, Name, Pivoted, Table, Token
from kantoexact.render.styles import Style, printable

_CHARACTERS_PER_LINE, _LINES_PER_DISPLAY = 58, 30


def _line_starts(tokens: Sequence[Token]) -> list[int]:
    """Where a sum is broken so that its lines fit a page, and last its end."""
    plain = Style(Detail())
    widths = [len(plain.tokens([token])) for token in tokens]
    breaks = [k for k, token in enumerate(tokens) if k and token in ("+", "−", ",")]
    starts = [0]
    for start, stop in pairwise([*breaks, len(tokens)]):
        if sum(widths[starts[-1] : stop]) + stop - starts[-1] > _CHARACTERS_PER_LINE:
            starts.append(start)
    return [*starts, len(tokens)]


class Latex(Style):
    """A fragment that needs no package."""

    table_format = "latex_raw"
    _GREEK: ClassVar = {"λ": r"\lambda ", "μ": r"\mu ", "ν": r"\nu "}
    _MATH = _GREEK | {
        "≈": r"\approx",
        "≤": r"\le",
        "≥": r"\ge",
        "·": r"\cdot",
        "×": r"\times",
        "∞": r"\infty",
        "−": "-",
        "→": r"\to",
    }
    _ESCAPES = str.maketrans(
        {c: "\\" + c for c in "&%$#_{}"}
        | {c: f"{{${command}$}}" for c, command in (_MATH | {c: c for c in "<>|"}).items()}
        | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
        | {"[": "{[}", "]": "{]}", "*": "{*}", '"': "''", "…": r"\dots{}"}
    )

    def escape(self, text: str) -> str:
        return printable(text).translate(self._ESCAPES).replace("--", "-{}-")

    def heading(self, text: str) -> str:
        return rf"\subsection*{{{self.escape(text)}}}"

    def table(self, table: Table) -> str:
        if table.is_mathematics:
            return self._array(table)
        size = r"\scriptsize\setlength{\tabcolsep}{2pt}" if len(table.headers) > 8 else r"\small"
        return f"\\smallskip\\noindent{{{size}\n{super().table(table)}}}\\par\\medskip"

    def _array(self, table: Table) -> str:
        head, *body = (" & ".join(map(self._mathematics, row)) for row in (table.headers, *table.rows))
        size = r"\scriptsize\setlength{\arraycolsep}{2pt}" * (len(table.headers) > 11)
        lines = " \\\\\n".join(body)
        array = f"\\begin{{array}}{{l|{'r' * (len(table.headers) - 1)}}}\n{head} \\\\ \\hline\n{lines}\n\\end{{array}}"
        return f"{{{size}\\renewcommand{{\\arraystretch}}{{1.3}}\\[{array}\\]}}"

    def _mathematics(self, cell: Cell) -> str:
        if isinstance(cell, Pivoted):
            return rf"\fbox{{${self._mathematics(cell.entry)}$}}"
        if isinstance(cell, Fraction | Name):
            return self._token(cell)
        return rf"\mbox{{{self.cell(cell, True)}}}" if cell else ""

    def numeral(self, text: str) -> str:
        return "$" + re.sub(r"e(-?\d+)", r"\\times10^{\1}", text) + "$"

    def pivot(self, text: str) -> str:
        return rf"\fbox{{{text}}}"

    def symbol(self, name: str) -> str:
        match = re.fullmatch(r"(\w)(\*?)(?:\[([\d,]+|z0)\]|_(\w)|(0))?", name)
        if not match:
            return self.escape(name)
        index = (match[3] or match[4] or match[5] or "").replace("z0", "z_0")
        return f"${match[1]}{'^*' * bool(match[2])}_{{{index}}}$".translate(str.maketrans(self._GREEK))

    def formula(self, formula: Formula) -> str:
        from kantoexact.formats.algebra.expressions import expression_latex

        return f"${expression_latex(formula.value)}$"

    def algebra(self, algebra: Algebra) -> str:
        """Long sums are broken into lines, and long models into displays, between which a page can end."""
        rows = []
        for lead, label, tokens in algebra.lines:
            for start, stop in pairwise(_line_starts(tokens)):
                left = "" if start or not lead else rf"\mbox{{{lead}}}"
                right = (
                    rf"\mbox{{({self.escape(label.strip('()') if label[0] == '(' else label)})}}"
                    if label and stop == len(tokens)
                    else ""
                )
                indent = r"\quad{}" * bool(start)
                rows.append(f"{left} & {indent}{self.tokens(tokens[start:stop])} & {right}")
        displays = (" \\\\\n".join(rows[k : k + _LINES_PER_DISPLAY]) for k in range(0, len(rows), _LINES_PER_DISPLAY))
        return "\n".join(f"\\[\\begin{{array}}{{lll}}\n{display}\n\\end{{array}}\\]" for display in displays)

    def tokens(self, tokens: Sequence[Token]) -> str:
        return " ".join(map(self._token, tokens))

    def _token(self, token: Token) -> str:
        if isinstance(token, Datum | Fraction):
            return re.sub(
                r"(\d+)/(\d+)", r"\\frac{\1}{\2}", str(token) if isinstance(token, Datum) else exact_text(token)
            )
        if isinstance(token, Marked):
            return rf"\fbox{{${self._token(Name(token.text))}$}}"
        if isinstance(token, Formula):
            return self.formula(token).strip("$")
        if not isinstance(token, Name):
            return self._MATH.get(token, r"\dots" if token == "…" else rf"\ \mbox{{{token}}}" if token[1:] else token)
        if indexed := re.fullmatch(r"([A-Za-z])(\d*)", token.text, re.ASCII):
            return indexed[1] + f"_{{{indexed[2]}}}" * bool(indexed[2])
        return rf"\,\mbox{{\it {self.name(token.text)}}}"
