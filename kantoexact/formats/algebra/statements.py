"""Typed algebra cut into statements, each with its line and its label."""

import re
from itertools import pairwise
from typing import NamedTuple

from kantoexact.formats.algebra import SENSE
from kantoexact.formats.options import Options
from kantoexact.model.errors import InputError, assume, located, quoted, warn

HAS_RELATION = re.compile(r"[<>=≠]")
_OPENING = re.compile(
    r"(?:subject(?:ed)? to|such that|so that|s\. ?t\.?|s/t|st\.?|sub\.? to|(?:under |with )?(?:the )?(?:following )?"
    r"(?:constraints?|conditions|restrictions|contraintes|nebenbedingungen)|sujei?to a|s\. ?a\.|u\.d\.n\.?|"
    r"sous|unter den|and|with|where)(?=$|[\s:,])(?!\s*[<>=+*/])[\s:,]*",
    re.IGNORECASE,
)
# A wide gap after a whole constraint, or any between two signs, parts it from the next. Indices are no constraint.
_BEFORE_ANOTHER = re.compile(
    r"([^\W\d]\w*\s*[<>=]+ *(?:-?[\d./]+(?=  |\t)|0(?= [^\W\d]\w* *[<>]= *0)))\s++"
    r"(?![(\[,]|for\b|[ijk]\s*=)(?=[^<>=;]+[<>=])"
)
_NUMBERING = re.compile(r"\((\d+)\)|\[(\d+)\]|(\d+)\)|(\d+)\.(?=\s)")
_LETTERING = re.compile(r"(?:\(?(?:[a-z]|[ivx]+|[IVX]+|[A-Z]\d*|\w+\d)\)|[•*▪◦])\s+(?=[-+(]?[\w.(])(?![-+] )")
_LABEL = re.compile(r"([^:<>=]{1,80}?)\s*:\s*")
_COMMA_NUMBER = re.compile(r"(?<![\w.,])\d+(?:\.\d{3})*(?:,\d+)+(?:\.\d+)?|\[[^\s\]]*\]|(?<=\w)\([\w,.']+\)|\{[^{}]*\}")


class Statement(NamedTuple):
    line: int
    text: str
    label: str | None = None
    opens_constraints: bool = False

    @property
    def place(self) -> str:
        return f"line {self.line}"


def statements_of(text: str) -> list[Statement]:
    found: list[Statement] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = re.sub(r"(?i)(?<=\S)[\s,]+(?=(?:subject to|such that|s\.t\.)(?:[\s:]|$))", ";", line)
        if re.match(rf"(?i)\s*{SENSE}\b", line):
            line = re.sub(r"(?i)(?<=[\w)])\s+(?=st\s+[^\s<>=+])", ";", line)
        line = re.sub(r"(?i)(?<=\d)\s+(?=end\s*$)", ";", line)
        line = _BEFORE_ANOTHER.sub(r"\1;", line)
        for k, part in enumerate(part.strip() for part in line.split(";")):
            part, is_opened = _without_opening(part)
            if found and part and not k and not is_opened and _continues(found[-1], part):
                found[-1] = found[-1]._replace(text=f"{found[-1].text} {part}".strip())
            elif (part or is_opened) and not re.fullmatch(r"[-=_*]{3,}|[{}.]", part):
                found.append(Statement(number, part, None, is_opened))
    return [statement._replace(text=re.sub(r"(?<!\.)[.,]$", "", statement.text).strip()) for statement in found]


def _without_opening(text: str) -> tuple[str, bool]:
    is_opened = False
    while opening := _OPENING.match(text):
        text, is_opened = text[opening.end() :], True
    return text, is_opened


def _continues(last: Statement, text: str) -> bool:
    if re.fullmatch(r"[-=_*]{3,}", text):
        return False
    if re.fullmatch(rf"(?i)(?:\w+ ?: ?)?{SENSE}:?(?: +\w+:)?", last.text) or re.search(r"[-+*/<>=(]$", last.text):
        return True
    is_objective = re.search(rf"(?i)\b{SENSE}\b", last.text) is not None and not last.opens_constraints
    is_open = not HAS_RELATION.search(text) or not (is_objective or HAS_RELATION.search(last.text))
    return bool(last.text) and (text[0] in "<>=" or (text[0] in "+-" and is_open))


def labelled(statements: list[Statement]) -> list[Statement]:
    """Numbers before the rows are labels if they count up, since (2) x could also be twice x."""
    dashed = [start[1] for statement in statements if (start := re.match(r"(\d+)- ", statement.text))]
    if len(dashed) > 1 and dashed == [str(k + 1) for k in range(len(dashed))]:
        statements = [s._replace(text=re.sub(r"^(\d+)- ", r"\1) ", s.text)) for s in statements]
    matches = [_NUMBERING.match(statement.text) for statement in statements]
    numbers = [int(match[match.lastindex or 1][:9]) for match in matches if match]
    is_count = len(numbers) > 1 and all(later - earlier == 1 or later == 1 for earlier, later in pairwise(numbers))
    sums = [s for s in statements if re.search(r"\w\s*[-+]", s.text) or s.text.startswith("- ")]
    if len(sums) > 1 and all(statement.text.startswith("- ") for statement in sums):
        # Nobody writes −x >= 0 to say that x is not negative.
        if any(re.fullmatch(r"- [\w, ]+>= ?0", statement.text) for statement in statements):
            return labelled([statement._replace(text=statement.text.removeprefix("- ")) for statement in statements])
        warn(f"{sums[0].place}: every row starts with a dash, which is read as a minus sign and not as a bullet")
    found, label = [], None
    for statement, match in zip(statements, matches, strict=True):
        text = statement.text
        if match:
            rest = text[match.end() :]
            if is_count or match[3] or match[match.lastindex or 1] == "1" or re.match(r"\s+[\d(]|.*:", rest):
                text, label = rest.lstrip(" :\t"), f"({match[match.lastindex or 1]})"
            elif rest[:1].isspace():
                raise InputError(
                    f"{statement.place}: {quoted(match[0])} has two readings, as the row's number and as a "
                    "coefficient; put a colon after a number, or * after a coefficient"
                )
        elif lettered := _LETTERING.match(text):
            text, label = text[lettered.end() :], lettered[0].strip() if ")" in lettered[0] else None
        if named := _LABEL.match(text):
            text, label = text[named.end() :], named[1]
        if text:
            text, remark = without_remark(text)
            found.append(statement._replace(text=text, label=label or remark))
            label = None
    return found


def without_remark(text: str) -> tuple[str, str | None]:
    """Words or a number in brackets at the end of a row name it: 3x + 2y <= 18 (labour)."""
    remark = re.search(r"(?<=[\w)])(?:\s*\.{2,}\s*|\s*-{2,}\s*|,?\s+)[(\[]((?:[^()\[\]+<>=]|\(\w+\))+)[)\]]$", text)
    if (
        not remark
        or not re.search(r"[^\W\d]{3}|^\w{1,3}$|[^\W\d] \w|^\w{1,2}(?:[.-]\d+)+[a-z]?$", remark[1])
        or re.search(r" - \S*\d", remark[1])
    ):
        return text, None
    if re.fullmatch(r"[^\W\d]\w{0,2}", remark[1]) and not re.fullmatch(r"[ivxIVX]{2,}|[iIR]\d*", remark[1]):
        warn(f"{quoted(remark[0].strip())} at the end of a row is read as its name, and not as a factor")
    return text[: remark.start()], f"({remark[1]})" if remark[1][0].isdigit() else remark[1].strip()


def with_decimal_points(statements: list[Statement], options: Options) -> list[Statement]:
    """1,5 has a decimal comma and 12,000 a thousands' one. 1,200 could have either, and other numbers must tell."""
    numbers = [(s, m[0]) for s in statements for m in _COMMA_NUMBER.finditer(s.text) if m[0][0].isdigit()]
    if not numbers:
        return statements
    marks = {_only_mark(number) for _, number in numbers} - {None}
    if any(re.search(r"(?<![\w,])\d*\.(?!\d{3}\b)\d", statement.text) for statement in statements):
        marks.add(".")
    mark = options.decimal_mark or (marks.pop() if len(marks) == 1 else None)
    statement, number = next(((s, n) for s, n in numbers if _only_mark(n) != "."), numbers[0])
    if mark is None or any(_only_mark(n) not in (None, mark) and not n.endswith("000") for _, n in numbers):
        raise InputError(
            f"{statement.place}: the comma in {quoted(number)} has two readings: --decimal point takes it for a mark "
            "of thousands, and --decimal comma for the decimal mark. Between two things, put a space after it"
        )
    if mark == "," and not options.decimal:
        warn(f"{statement.place}: the comma in {quoted(number)} is read as a decimal comma")
    elif mark == ".":
        assume("A comma within a number marks thousands.")
    return [s._replace(text=_repointed(s, mark)) for s in statements]


def _only_mark(number: str) -> str | None:
    if not re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", number):
        return ","
    return "." if number.count(",") > 1 or "." in number or (number.endswith("00") and number[-3] == "0") else None


def _repointed(statement: Statement, mark: str) -> str:
    def spelled(match: re.Match[str]) -> str:
        if not match[0][0].isdigit():
            return match[0]
        before, after = statement.text[: match.start()], statement.text[match.end() :]
        is_between = re.search(r"[<>=]\s*-?$", before) and re.match(r"\s*[^\W\d][^,]*[<>=]", after)
        if is_between or (mark == "," and match[0].count(",") > 1):
            raise InputError(f"the comma in {quoted(match[0])} may part two things; if so, put a space after it")
        return match[0].replace(",", "") if mark == "." else match[0].replace(".", "").replace(",", ".")

    with located(statement.place):
        return _COMMA_NUMBER.sub(spelled, statement.text)
