"""Print blocks as text or Markdown. LaTeX and HTML build on this."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import zip_longest
from unicodedata import category, east_asian_width

from kantoexact.model.errors import unknown
from kantoexact.model.numbers import exact_text
from kantoexact.render.blocks import (
    MOST_ROWS,
    Algebra,
    Block,
    Cell,
    Datum,
    Detail,
    Formula,
    Heading,
    Marked,
    Name,
    Pivoted,
    Rounded,
    Symbol,
    Table,
    Token,
)

_LONGEST_EXACT_BITS = 140


def printable(text: str) -> str:
    """Control characters are shown, so that a name cannot move the cursor or break a table."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


_NEGATIONS = (["−"], ["(", "−"])


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(c) in "WF") for c in text if category(c) not in ("Mn", "Me", "Cf"))


def _aligned(headers: list[str], rows: list[list[str]], labels: int) -> str:
    """tabulate's simple form. Importing tabulate would take a fifth of a small solve's time."""
    rows = [[cell.strip() for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip_longest(*rows, [h + "  " for h in headers], fillvalue="")]

    def line(cells: list[str]) -> str:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(cells, widths, strict=False)]
        padded = (
            cell + gap if k < labels else gap + cell for k, (cell, gap) in enumerate(zip(cells, gaps, strict=True))
        )
        return "  ".join(padded).rstrip()

    return "\n".join(map(line, [headers, ["-" * width for width in widths], *rows] if headers else rows))


class Style:
    """Plain text. The other styles change only how the parts are spelled."""

    table_format = "simple"

    def __init__(self, detail: Detail) -> None:
        self.detail = detail

    def document(self, blocks: Iterable[Block]) -> str:
        self._has_elided = False
        parts = [part for block in blocks for part in self._block(block)]
        if self._has_elided:
            parts.append(self.paragraph("… stands for an exact value too long for a table; --all and --json give it."))
        return "\n\n".join(parts) + "\n"

    def _block(self, block: Block) -> Iterator[str]:
        if isinstance(block, Heading):
            yield self.heading(block.text)
        elif isinstance(block, str):
            yield self.paragraph(block)
        elif isinstance(block, Algebra):
            yield self.algebra(block)
        elif block.rows:
            shown = block.rows if block.whole or self.detail.everything else block.rows[:MOST_ROWS]
            yield self.table(block._replace(rows=shown))
            if len(shown) < len(block.rows):
                yield self.paragraph(f"({len(block.rows) - len(shown):,} more rows; --all and --json give them.)")

    def table(self, table: Table) -> str:
        def is_repeat(cell: Cell) -> bool:
            """A decimal that only repeats a whole number is left out, and so is a column of them."""
            return cell == "" or (
                isinstance(cell, Rounded) and cell.value.denominator == 1 and abs(cell.value) < 10**15
            )

        kept = [
            k for k, name in enumerate(table.headers) if name != "≈" or not all(is_repeat(r[k]) for r in table.rows)
        ]
        rows = [["" if is_repeat(row[k]) else self.cell(row[k], table.whole) for k in kept] for row in table.rows]
        return self.grid([self.cell(table.headers[k], True) for k in kept], rows, table.labels)

    def grid(self, headers: list[str], rows: list[list[str]], labels: int) -> str:
        if self.table_format == "simple":
            return _aligned(headers, rows, labels)
        from tabulate import tabulate

        alignments = ["left" if k < labels else "right" for k in range(len(headers))]
        return str(tabulate(rows, headers, tablefmt=self.table_format, disable_numparse=True, colalign=alignments))

    def algebra(self, algebra: Algebra) -> str:
        rows = [[line.lead, self.escape(line.label) + ":" * bool(line.label)] for line in algebra.lines]
        margins = _aligned([], [[*row, "|"] for row in rows], 3).split("\n")
        return "\n".join(
            (margin[:-1] if any(map(any, rows)) else "  ") + self.tokens(line.tokens)
            for margin, line in zip(margins, algebra.lines, strict=True)
        )

    def tokens(self, tokens: Sequence[Token]) -> str:
        text = ""
        for k, token in enumerate(tokens):
            is_attached = (
                not k or token in (",", ")") or tokens[k - 1] == "(" or list(tokens[max(k - 2, 0) : k]) in _NEGATIONS
            )
            spelled = self.name(token.text) if isinstance(token, Name) else self.cell(token, True)
            text += " " * (not is_attached) + (self.pivot(spelled) if isinstance(token, Marked) else spelled)
        return text

    def name(self, name: str) -> str:
        """In brackets, unless it is plainly one name."""
        return self.escape(name if re.fullmatch(r"[^\W\d][\w.']*[+-]?(?:\[\S*\]|\(\S*\))?", name) else f"[{name}]")

    def cell(self, cell: Cell, whole: bool) -> str:
        if isinstance(cell, str):
            return self.escape(cell)
        if isinstance(cell, Fraction | Datum):
            value = cell if isinstance(cell, Fraction) else cell.value
            is_long = value.numerator.bit_length() + value.denominator.bit_length() > _LONGEST_EXACT_BITS
            if is_long and not whole and not self.detail.everything:
                self._has_elided = True
                return self.escape("…")
            return self.numeral(str(cell) if isinstance(cell, Datum) else exact_text(cell))
        if isinstance(cell, Rounded):
            return self.numeral(self.detail.decimal(cell.value))
        if isinstance(cell, Name):
            return self.escape(cell.text)
        if isinstance(cell, Pivoted):
            return self.pivot(self.cell(cell.entry, whole))
        return self.symbol(cell.name) if isinstance(cell, Symbol) else self.formula(cell)

    def escape(self, text: str) -> str:
        return printable(text)

    def heading(self, text: str) -> str:
        return f"{printable(text)}\n{'=' * min(_width(text), 100)}"

    def paragraph(self, text: str) -> str:
        return self.escape(text)

    def numeral(self, text: str) -> str:
        return text

    def pivot(self, text: str) -> str:
        return f"[{text}]"

    def symbol(self, name: str) -> str:
        return self.escape(name)

    def formula(self, formula: Formula) -> str:
        from kantoexact.formats.algebra.expressions import expression_text

        return self.escape(expression_text(formula.value))


class Markdown(Style):
    table_format = "pipe"

    def escape(self, text: str) -> str:
        text = printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        # Brackets alone are harmless, and the variables' names are full of them.
        return re.sub(r"[\\`*_|~$#]|(?<=\])[(:]|^[-+]", lambda match: "\\" + match[0], text)

    def heading(self, text: str) -> str:
        return f"## {self.escape(text)}"

    def pivot(self, text: str) -> str:
        return f"**[{text}]**"

    def algebra(self, algebra: Algebra) -> str:
        rows = [[line.lead, self.escape(line.label), self.tokens(line.tokens)] for line in algebra.lines]
        return self.grid(["", "constraint", "algebra"], rows, 3)


def style_named(name: str) -> type[Style]:
    """The two styles with modules of their own are imported only when they are asked for."""
    if name == "latex":
        from kantoexact.render.latex import Latex

        return Latex
    if name == "html":
        from kantoexact.render.markup import Html

        return Html
    if name not in ("text", "markdown"):
        raise unknown("format", name, ("text", "markdown", "latex", "html"))
    return Style if name == "text" else Markdown
