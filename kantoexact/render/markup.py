"""Print blocks as HTML."""

import html
import re

from kantoexact.render.blocks import Algebra
from kantoexact.render.styles import Style, printable

# About how many characters fit across a phone. A wider table shows each row there as a list of labelled cells.
_PHONE_WIDTH = 42


def _plain(markup: str) -> str:
    return re.sub(r"<[^>]*>", "", markup)


class Html(Style):
    def escape(self, text: str) -> str:
        return html.escape(printable(text))

    def heading(self, text: str) -> str:
        return f"<h3>{self.escape(text)}</h3>"

    def paragraph(self, text: str) -> str:
        return f"<p>{self.escape(text)}</p>"

    def grid(self, headers: list[str], rows: list[list[str]], labels: int) -> str:
        columns = zip(headers, *rows, strict=True)
        widths = (max(len(word) for cell in column for word in [*_plain(cell).split(), ""]) + 1.5 for column in columns)
        is_wide = sum(widths) > _PHONE_WIDTH

        def row(tag: str, cells: list[str]) -> str:
            parts = (
                f"<{tag}"
                + ' style="text-align: right"' * (k >= labels)
                + f' data-label="{_plain(headers[k])}"' * (is_wide and tag == "td" and k > 0)
                + f">{cell}</{tag}>"
                for k, cell in enumerate(cells)
            )
            return f"<tr>{''.join(parts)}</tr>"

        body = "\n".join(row("td", cells) for cells in rows)
        table = f"<table><thead>{row('th', headers)}</thead>\n<tbody>{body}</tbody></table>"
        return f'<div class="scroll{" wide" * is_wide}">{table}</div>'

    def algebra(self, algebra: Algebra) -> str:
        rows = (
            f"<tr><th>{lead}</th><td>{self.escape(label)}</td><td>{self.tokens(tokens)}</td></tr>"
            for lead, label, tokens in algebra.lines
        )
        return f'<div class="scroll"><table class="algebra">{"".join(rows)}</table></div>'

    def name(self, name: str) -> str:
        return f"<var>{super().name(name)}</var>"

    def pivot(self, text: str) -> str:
        return f"<mark>{text}</mark>"

    def symbol(self, name: str) -> str:
        return re.sub(r"\[(.*)\]|_(.)|(?<=^z)(0)$", r"<sub>\1\2\3</sub>", self.escape(name))
