"""Reads the MLVSS, the temperature and the date from a note such as "MLVSS 2.6 g/L, 20 °C"."""

import re
from datetime import date

from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.units import degrees_in, unit_in
from sludgerate.ingest.vocabulary.words import fold, is_only, pattern, says
from sludgerate.settings.numbers import NUMBER, number
from sludgerate.settings.schema import SOLIDS_G_L

_POSSIBLE_CELSIUS = (1.0, 45.0)
# A number with any spread after it. The 1 of "MLVSS 1: 2.6" and the 3 of "kg/m3" are none.
_NUMBER = rf"(?<![\w.,-])(?P<number>\d{{1,2}} \d{{3}}(?![\d.,])|{NUMBER})(?![.,]?\d| ?[:=])"
_NUMBER += r"(?: ?(?:±|\+/-) ?[\d.,]+)?"
_SOLIDS_UNIT = pattern(r"<(m?g|kg|мг|г) ?(?:ml)?(?:vss|ssv|ots)? ?(?:/ ?|(?=l-1))?(lt?|d?m3|л)>|<ppm>")
_NOT_SOLIDS = pattern(
    r"%|<(ml|g|mg|min|h|d)>|<sd>|<std|error|ratio|fraction|<mlss|<tss|<per>|<cod>|typical|e\.g|example|τυπικ"
    r"|λογος|/ ?(ml)?vss|vss ?/"
)
_DEGREE_SIGN = pattern(r"(?:°|o|deg\w*\.?) ?[cf]>|βαθμ|grad>|(?:(?<=[\d.,]\d)|(?<=[\d.,]\d ))c(?![\w/:-])")
_DEGREES = re.compile(rf"{_NUMBER} ?(?:{_DEGREE_SIGN.pattern})")
_TEMPERATURE = re.compile(rf"(?:{words.TEMPERATURE.pattern}|^t°?(?= ?[(\[] ?[°o]c))\D{{0,30}}?{_NUMBER}\D*")
# A value is of something else than the test where its sentence has one of these.
_OF_SOMETHING_ELSE = pattern(
    r"<rates?>|correct|normali|<reference|<dried|<drying|<stor(ed|age)|<kept|fridge|refriger|<stock|<return|<ras>"
    r"|concentr(ated|ad[oa]|at[oa]|ées?)>|received|transport|συμπυκν"
    r"|thicken|undiluted|<before|ρυθμ|αναγωγ|διορθω|ξηρανσ|ψυγει|συντηρη|αποθηκ|φυλα[χσξ]|ανακυκλοφ|<πριν>"
    r"|lager|kühl|rücklauf|conserv|almacen|stock|recircul|ricircol|хран|возврат"
)
_TEST = pattern(
    r"(test|experiment|assay|batch|incubat|rea[ck]t|réacteur|reattor|dilut|δοκιμ|πειραμα|αντιδραστ|αραιω|versuch"
    r"|flask|vessel|bottle|beaker|φιαλ|δοχει|kolben|matra[zc]|ansatz|ensa[iy]o|essai|prov[ae]|опыт|реактор)\w*"
)
# The words that may stand with "MLVSS" or "temperature" without making it that of something else.
_PLAIN = pattern(
    r"<(mixed|liquor|activated|sludge|water|bath|tank|mean|average|initial|final|start|end|measur|conc|constant"
    r"|controll|held|about|approx|during|after|value|used|operat|set|αναμ[ιε]\w+|υγρ|ενεργ|ιλυ|νερ|λουτρ|δεξαμεν"
    r"|μεσ|αρχικ|τελικ|συγκεντρ|σταθερ|μετα|κατα|στην|στον|belebt|schlamm|wasser|gehalt|mittel|licor|mezcla"
    r"|biomass|βιομαζ|υδατολουτρ|στους|lodo|agua|boue|dans|moyen|fang|acqua|medi[ao])\w*"
)
_NOT_OF_THE_DAY = pattern(
    r"creat|export|print|calibrat|download|modif|version|<due>|deadline|submi|report|<analys|expir|<end>"
    r"|εκτυπ|βαθμονομ|παραδοσ|αναλυσ"
)
_MONTH = (
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
    r"|(?:ιαν|φεβ|μ[αά]ρ|απρ|μ[αά][ιΐϊ]|ιο[υύ]ν|ιο[υύ]λ|α[υύ]γ|σεπ|οκτ|νο[εέ]|δεκ)(?:\w{0,7}(?:ου|ος))?"
)
DATE = re.compile(
    r"(?<![\d.,])(?:\d{4}[-./_]\d\d?[-./_]\d\d?|\d\d?(?P<gap>[-./_])\d\d?(?P=gap)(?:\d{4}|\d\d)|20\d\d[01]\d[0-3]\d"
    rf"|(?:\d\d?(?:st|nd|rd|th|\.)?[- ]?)?"
    rf"(?<![^\W\d])(?:{_MONTH})(?![^\W\d])\.?(?: \d\d?,)?(?:[- ]?\d{{4}}|[- ]\d\d?)?)(?!\d)",
    re.IGNORECASE,
)


def names_solids(text: str) -> bool:
    """Whether a text speaks of the concentration of volatile solids, and not of a share or a rate."""
    return says(subjects.SOLIDS, text) and not says(_NOT_SOLIDS, _SOLIDS_UNIT.sub(" ", fold(text)))


def solids_in(text: str) -> float | None:
    """The MLVSS that a text states, in g/L. Without a unit, its size tells g/L from mg/L."""
    folded = fold(DATE.sub(" ", text)) if says(subjects.SOLIDS, text) else ""
    if not (name := subjects.SOLIDS.search(folded)):
        return None
    units = (unit.start() for unit in _SOLIDS_UNIT.finditer(folded) if unit.end() > name.end())
    start = min([name.start(), *units])  # the name may be part of a unit, as in "Biomass (g VSS/L): 2.6"
    for match in re.finditer(_NUMBER, folded):
        rest = folded[match.end() :]
        own = _SOLIDS_UNIT.match(rest.lstrip())
        # The name stands before the number, or in its unit as in "2.6 g VSS/L".
        said = folded[start : match.start()] + (own[0] if own else rest[:6])
        is_share = re.search(r"/ ?(g ?)?$", folded[:start]) and not own
        is_counter = len(match[0]) == 1 and re.match(r" ?[(\[].*\d", rest)
        if is_share or is_counter or not names_solids(said):
            continue
        written = own or _SOLIDS_UNIT.search(said)
        unit = unit_in(re.sub("(ml)?vss|ssv|ots", "", written[0])) if written else None
        for per_g_l in [1000 / unit.factor] if unit else [1, 1000]:
            low, high = (limit * per_g_l for limit in SOLIDS_G_L)
            value = number(match["number"], possible=(low, high)) or 0
            if low <= value <= high and (unit or not SOLIDS_G_L[1] < value <= 4 * SOLIDS_G_L[1]):
                return value / per_g_l
    return None


def temperature_in(text: str) -> float | None:
    """The temperature that a text states, in °C."""
    match = _DEGREES.search(fold(text)) or _TEMPERATURE.search(fold(text))
    if not match or (value := number(match["number"], possible=(0, 120))) is None:
        return None
    unit = degrees_in(match[0])
    celsius = (value - 32) / 1.8 if unit and unit.quantity == "fahrenheit" else value
    return celsius if _POSSIBLE_CELSIUS[0] <= celsius <= _POSSIBLE_CELSIUS[1] else None


def is_of_something_else(text: str) -> bool:
    """Whether a text speaks of storage, a stock of sludge, the air, or a correction of the rates."""
    return says((_OF_SOMETHING_ELSE, subjects.NOT_THE_WATER, subjects.INFLUENT), _PLAIN.sub("", fold(text)))


def names_the_test(text: str) -> bool:
    """Whether a text speaks of the test, its reactor or one of its phases."""
    return says((_TEST, words.STAGE, words.CYCLE), text)


def other_words(clause: str) -> frozenset[str]:
    """The words of a clause that may say whose MLVSS or temperature it is, as "North" or "stored" do."""
    if says((subjects.SOLIDS, words.TEMPERATURE, pattern("<[tθ] ?=")), clause):
        clause = re.sub(r"\D*$", "", clause)  # what follows a named value is another remark
    rest = re.sub(
        rf"(?:{subjects.SOLIDS.pattern}|{words.TEMPERATURE.pattern})\w*", " ", fold(DATE.sub(" ", clause))
    )
    found = re.findall(r"[^\W\d]{4,}", _DEGREE_SIGN.sub(" ", rest))
    return frozenset(word for word in found if not (_PLAIN.fullmatch(word) or names_the_test(word)))


def date_in(text: str, order: str | None = None) -> date | None:
    """The day of the test that a text states. 3/4/2026 has the day first unless `order` says otherwise."""
    match = DATE.search(text)
    if not match or says(_NOT_OF_THE_DAY, text[: match.start()]):
        return None
    digits = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", match[0]))
    names = re.findall(r"[^\W\d_]{3,}", match[0])
    months = [str(at) for at, month in enumerate(words.MONTHS, 1) if names and is_only(month, names[0])]
    if len(digits) + len(months) != 3:
        return None
    first, second, third = map(int, [digits[0], *months, *digits[1:]])
    if len(digits[0]) == 4:
        first, third = third, first
    elif not months and (second > 12 or (order == "month-first" and first <= 12)):
        first, second = second, first
    try:
        return date(third + 2000 * (third < 100), second, first)
    except ValueError:
        return None
