"""Print blocks as text, Markdown, LaTeX or HTML."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import ClassVar

from tabulate import tabulate

from kantoexact.model.numbers import exact_text
from kantoexact.render.blocks import MOST_ROWS, Block, Cell, Detail, Formula, Heading, Pivoted, Rounded, Symbol, Table

_LONGEST_EXACT_BITS = 140


def printable(text: str) -> str:
    """Control characters are shown, so that a name cannot move the cursor or break a table."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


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
        elif block.rows:
            shown = block.rows if block.whole or self.detail.everything else block.rows[:MOST_ROWS]
            yield self.table(block._replace(rows=shown))
            if len(shown) < len(block.rows):
                yield self.paragraph(f"({len(block.rows) - len(shown):,} more rows; --all and --json give them.)")

    def table(self, table: Table) -> str:
        rows = [[self.cell(cell, table.whole) for cell in row] for row in table.rows]
        headers = [self.cell(cell, True) for cell in table.headers]
        kept = [k for k, header in enumerate(table.headers) if header != "≈" or any(row[k] for row in rows)]
        text = tabulate(
            [[row[k] for k in kept] for row in rows],
            [headers[k] for k in kept],
            tablefmt=self.table_format,
            disable_numparse=True,
            colalign=["left" if k < table.labels else "right" for k in kept],
        )
        return str(text)

    def cell(self, cell: Cell, whole: bool) -> str:
        if isinstance(cell, str):
            return self.escape(cell)
        if isinstance(cell, Fraction):
            is_long = cell.numerator.bit_length() + cell.denominator.bit_length() > _LONGEST_EXACT_BITS
            if is_long and not whole and not self.detail.everything:
                self._has_elided = True
                return self.escape("…")
            return self.numeral(exact_text(cell))
        if isinstance(cell, Rounded):
            return self.numeral(self.detail.decimal(cell.value))
        if isinstance(cell, Pivoted):
            return self.pivot(self.cell(cell.entry, whole))
        return self.symbol(cell.name) if isinstance(cell, Symbol) else self.formula(cell)

    def escape(self, text: str) -> str:
        return printable(text)

    def heading(self, text: str) -> str:
        return f"{printable(text)}\n{'=' * min(len(text), 100)}"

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
    }
    _ESCAPES = str.maketrans(
        {c: "\\" + c for c in "&%$#_{}"}
        | {c: f"{{${command}$}}" for c, command in (_MATH | {c: c for c in "<>|"}).items()}
        | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
        | {"[": "{[}", "]": "{]}", "*": "{*}", '"': "''", "…": r"\dots{}"}
    )

    def escape(self, text: str) -> str:
        return printable(text).translate(self._ESCAPES)

    def heading(self, text: str) -> str:
        return rf"\subsection*{{{self.escape(text)}}}"

    def table(self, table: Table) -> str:
        size = r"\scriptsize\setlength{\tabcolsep}{2pt}" if len(table.headers) > 8 else r"\small"
        return f"\\noindent{{{size}\n{super().table(table)}}}\\par\\medskip"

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


class Html(Style):
    table_format = "unsafehtml"  # Every cell is escaped here, which leaves room for our own tags.

    def escape(self, text: str) -> str:
        import html

        return html.escape(printable(text))

    def heading(self, text: str) -> str:
        return f"<h3>{self.escape(text)}</h3>"

    def paragraph(self, text: str) -> str:
        return f"<p>{self.escape(text)}</p>"

    def table(self, table: Table) -> str:
        compact = re.sub(r" *(</t[dh]>)", r"\1", re.sub(r"(<t[dh][^>]*>) *", r"\1", super().table(table)))
        return f'<div class="scroll">{compact}</div>'

    def pivot(self, text: str) -> str:
        return f"<mark>{text}</mark>"

    def symbol(self, name: str) -> str:
        return re.sub(r"\[(.*)\]|_(.)|(?<=^z)(0)$", r"<sub>\1\2\3</sub>", self.escape(name))


STYLES = {"text": Style, "markdown": Markdown, "latex": Latex, "html": Html}
