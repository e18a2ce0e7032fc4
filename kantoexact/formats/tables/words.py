"""The words that a table of rates reserves, and those by which the other layouts are known."""

import re

from kantoexact.formats.tables.cells import clean, remembered

COLUMN_WORDS = ("method", "capacity", "cost", "duration", "value")
LINE_WORDS = ("proportion", "multiplier", "limit", "demand", "price")
# The better a word names the machines, the earlier it stands.
NAME_WORDS = ("machine", "machine name", "machine type", "name")
NUMBERING_WORDS = ("id", "no", "nr", "#", "s/n", "index", "unnamed: 0", "machine id", "machine no", "asset no")
NOTE_WORDS = ("note", "comment", "remark", "description")

Words = frozenset[str]


def vocabulary(text: str) -> Words:
    return frozenset(
        re.sub(r"(?<=..)ies$|(?<=..)s$", lambda end: "y" * (len(end[0]) > 1), word) for word in text.split()
    )


TOTAL = vocabulary("total subtotal summe gesamt итого всего")
MAXIMISE = vocabulary("maximize maximise maximization maximisation maximizing maximising")
MINIMISE = vocabulary("minimize minimise minimization minimisation minimizing minimising")
PROFIT = vocabulary(
    "profit contribution margin gewinn deckungsbeitrag bénéfice marge beneficio ganancia utilidad lucro прибыль"
)
REVENUE = vocabulary("revenue selling income erlös выручка доход")
MERIT = vocabulary("return gain yield npv benefit utility audience exposure reach score rating interest preference")
COST = vocabulary("cost expense wage salary waste loss kosten coût costo coste custo стоимость затраты")
PRICE = vocabulary("price value preis prix precio preço цена")
OBJECTIVE = vocabulary("objective obj z goal zielfunktion objectif objetivo цель")
ANY_OBJECTIVE = MAXIMISE | MINIMISE | PROFIT | REVENUE | MERIT | COST | PRICE | OBJECTIVE

MOST = vocabulary("max maximum maximal most upper ub allowed permitted máximo máxima максимум")
LEAST = vocabulary("min minimum minimal least lower lb mínimo mínima минимум")
SUPPLY = vocabulary(
    "supply capacity available availability avail stock inventory budget "
    "verfügbar kapazität angebot vorrat disponible disponibilité disponibilidad capacité capacidad oferta запас запасы"
)
NEED = vocabulary(
    "demand required requirement req need needed ordered rda bedarf nachfrage besoin demande demanda procura "
    "requerimiento "
    "потребность потребности спрос"
)
SIDE = vocabulary("rhs right limit bound target ограничение")
ANY_LIMIT = MOST | LEAST | SUPPLY | NEED | SIDE
USED = TOTAL | vocabulary(
    "used usage lhs left sum sumproduct actual achieved consumed provided supplied intake shipped received "
    "sent assigned scheduled formula verbrauch"
)
REPORTED = vocabulary("slack surplus unused leftover remaining shadow dual reduced binding excess difference")
QUANTITY = vocabulary(
    "quantity qty amount number solution decision variable produce produced production make made order "
    "serving changing result invested buy bought purchased menge cantidad количество"
)
TIME = vocabulary("hour hr h minute min second sec time day week month shift stunden minuten часы")
# Words that may stand beside one of the above without making it the name of a thing.
_FILLER = (
    TIME
    | TOTAL
    | vocabulary(
        "unit per of the in at on to a amount quantity qty side daily weekly monthly net resource function "
        "coefficient part kg lb g ton tonne piece item each usd eur machine"
    )
)

MACHINE = vocabulary(
    "machine maschine máquina станок lathe mill drill cnc robot excavator equipment tool press line worker team"
)
RESOURCE = vocabulary("resource constraint nutrient restriction ressource recurso ресурс")
ACTIVITY = vocabulary("product variable food ingredient feed grain alloy ore crude investment produkt produit продукт")
KNOWN_RESOURCE = vocabulary(
    "labour labor wood timber material steel flour sugar water land storage capital assembly finishing carpentry "
    "painting cutting sewing packaging inspection calorie protein fat fibre fiber vitamin calcium iron carb energy"
)
ROUTE = vocabulary("from source origin destination warehouse shipping shipment transport transportation freight")
ASSIGNMENT = vocabulary("assignment assign zuordnung")
TASK = vocabulary("job task assignment route")
WHOLE = vocabulary("integer integral whole binary either indivisible ganzzahlig")
BLEND = vocabulary("blend blending mixture alloy mix")

_LIKE_COLUMN = {"capacity": TIME - {"h", "second"} | vocabulary("available limit"), "cost": COST}
_LIKE_LINE = {
    "proportion": vocabulary("ratio share mix weight target quantity set kit anteil"),
    "limit": frozenset(),
    "demand": NEED,
    "price": PROFIT | REVENUE,
}


@remembered
def keyword(cell: str) -> str:
    """The cell without its case, plural, unit in brackets or colon."""
    word = re.sub(r"\s*[(\[](?!\d+[)\]]).*[)\]]$|[:.]$", "", " ".join(clean(cell[:80]).casefold().split()))
    return "capacity" if word == "capacities" else word.removesuffix("s")


@remembered
def words_in(text: str) -> Words:
    """In lower case and the singular. A unit such as (min) is no word, lest it be taken for a minimum."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:200]).casefold().replace("r.h.s", "rhs")
    return vocabulary(
        " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=\S) *[(\[]min[s.]?[)\]]|\bmin/", " minute ", spaced)))
    )


def mentions(text: str, words: Words) -> bool:
    return not words.isdisjoint(words_in(text))


def says_only(text: str, words: Words) -> bool:
    """ "Hours available" says only that something is available, and "Power supply" says more."""
    found = words_in(keyword(text))
    return not words.isdisjoint(found) and found <= words | _FILLER | ({"hand"} if found & {"on", "side"} else set())


def is_total(cell: str) -> bool:
    return mentions(cell, TOTAL) or keyword(cell) in ("sum", "average", "mean")


def is_count(heading: str) -> bool:
    return says_only(heading, vocabulary("qty quantity count number anzahl"))


def is_capacity(heading: str) -> bool:
    """Whether a heading says that its column holds the time that each machine has."""
    return (
        says_only(heading, TIME - {"h", "second", "min"} | SUPPLY - {"stock"})
        or is_count(heading)
        or _is_misspelling(keyword(heading), "capacity")
    )


def resembled(name: str, is_column: bool) -> str | None:
    """The reserved word that a product's or machine's name may have been meant as."""
    return _resembled(words_in(name), is_column)


@remembered
def _resembled(words: Words, is_column: bool) -> str | None:
    for reserved, akin in (_LIKE_COLUMN if is_column else _LIKE_LINE).items():
        if reserved in words or words & akin or any(_is_misspelling(word, reserved) for word in words):
            return reserved
    return None


def _is_misspelling(word: str, reserved: str) -> bool:
    if len(reserved) <= 6 or word[:1] != reserved[0] or abs(len(word) - len(reserved)) > 2:
        return False
    from difflib import SequenceMatcher

    return SequenceMatcher(None, word, reserved).ratio() > 0.85
