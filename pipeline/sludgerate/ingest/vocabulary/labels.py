"""Labels: what a header, title, sheet name or cell says beyond the substance and its unit.

"+Cu NO3-N (mg/L), cycle 2" has two labels: the name "+Cu" and the part "cycle 2".
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, NamedTuple

from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.amounts import AMOUNT, UNIT, is_dose, plain_numbers, tidied
from sludgerate.ingest.vocabulary.conditions import DATE, solids_in, temperature_in
from sludgerate.ingest.vocabulary.headers import role_of
from sludgerate.ingest.vocabulary.probes import WTW_MODEL
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.units import is_unit
from sludgerate.ingest.vocabulary.words import fold, is_only, pattern, says

# A name sets an experiment apart. A part is a cycle, a replicate or a phase of one. A counter is a bare
# number or letter. A date, or a reading such as an MLVSS, may differ a little from cycle to cycle.
LabelKind = Literal["name", "part", "counter", "date", "reading"]

_TOKEN = re.compile(
    rf"(?P<amount>{AMOUNT.pattern})|(?P<unit_alone>{UNIT}|\b(?:l|m|dm)\^?[-−][13]\b)"
    rf"|\b(?:C|[CB]OD)[/:]N\b|(?<![^\s(])[-+−](?=[^\W\d]{{2}})[^\W_]+|\d+[.,]\d+|[^\W_]+(?:[-+](?![^\s),]))?",
    re.IGNORECASE,
)
# A clock time, a correction, and the weight of nitrite in "NO3-N + 0.6 NO2-N".
_NO_LABEL = re.compile(
    r"\b\d\d?:\d\d(:\d\d)?\b|blank(?=[ -]?(corr|subtr))|0[.,]6(?=[ ·*x×]*[nν][oο][2₂])", re.IGNORECASE
)
_BEFORE_FORMULA = re.compile(r"(?:(?<=[a-z]{2})|(?<=[^\W\d]\d))(?=N[HO]\d)")  # ControlNO3N, R1NH4
_COUNTER = pattern(r"\d+([.,]\d+)?|[^\W\d]|\d+(st|nd|rd|th|ος|η|ο)|[ivx]{1,4}|[ckκ]\d\d?")
_ORDINAL_WORDS: tuple[str, ...] = (
    r"first|πρωτ\w\w?|erste[rs]?",
    r"second|δευτερ\w\w?|zweite[rs]?",
    r"third|τριτ\w\w?|dritte[rs]?",
)
_ORDINAL_WORDS += (r"fourth|τεταρτ\w\w?|vierte[rs]?",)
_LETTERS = ("i|a", "ii|b", "iii|c|γ", "iv|d|δ")
_ORDINALS = [pattern(f"{word}|{letter}") for word, letter in zip(_ORDINAL_WORDS, _LETTERS, strict=True)]
_IN_SEQUENCE = pattern(rf"{'|'.join(_ORDINAL_WORDS)}|\d(st|nd|rd|th|ος|η|ο)")
_PLACE = re.compile(f"{words.VESSEL.pattern}|zone|sludge")
_NUMBERED = pattern(r"(\d+)[^\W\d]{0,2}")
# Words that any table or header may carry.
_PLAIN = pattern(
    r"(sheet|tabelle|φυλλο|лист|feuil(le)?|hoja|foglio|data|daten|δεδομενα|table|πινακας|log|file|export"
    r"|download|part|copy|phase|φαση|results?|αποτελεσματα|measurements?|μετρησ\w+|simulated)\d*"
    r"|no|nr"
)


@dataclass(frozen=True)
class Label:
    """A piece of text that may tell one experiment from another."""

    text: str  # as the user wrote it
    words: frozenset[str]  # folded, for comparing
    kind: LabelKind = "name"
    subject: str = ""  # the header of its column, or the word before it, as in "Plant: North"
    number: float | None = None  # of a reading, a counter or a numbered cycle
    cell: tuple[int, int] | None = field(default=None, compare=False)  # its row and column, from 0

    @property
    def is_known(self) -> bool:
        """Whether its words are those of a reactor, a plant or a treatment."""
        return is_known_subject(f"{self.subject} {self.text}")


class _Token(NamedTuple):
    text: str
    start: int
    end: int
    is_amount: bool


def is_known_subject(text: str) -> bool:
    """Whether a text speaks of a reactor, a plant, a treatment, a dose or a carbon source."""
    known = (subjects.PLANT, subjects.VARIANT, subjects.CONTROL, subjects.INHIBITOR, subjects.DOSE)
    dosed = (subjects.INHIBITOR_HEADER, subjects.CARBON, subjects.CARBON_HEADER)
    return words.names_vessel(text) or says((*known, *dosed), text)


def is_block_title(text: str) -> bool:
    """Whether the first cell of a line under the headers is a block's title, and not a unit or a header."""
    return text.endswith(":") or is_known_subject(text) or bool(re.fullmatch(r"[^\W\d]{3,} \d+", text))


def words_of(labels: Iterable[Label], *kinds: LabelKind) -> frozenset[str]:
    """The words of the labels, or of those of some kinds."""
    return frozenset(word for label in labels if not kinds or label.kind in kinds for word in label.words)


def _tokens(text: str, is_header: bool) -> list[_Token]:
    found = []
    for match in _TOKEN.finditer(text):
        amount = AMOUNT.match(text, match.start()) if match["amount"] else None
        if amount and is_header and amount["unit"] and not is_dose(text, amount):
            found.append(_Token(amount["number"], match.start(), amount.end("number"), False))
        elif not match["unit_alone"]:
            found.append(_Token(match[0], match.start(), match.end(), bool(amount)))
    return found


def _is_filler(token: _Token, is_header: bool) -> bool:
    word = token.text.strip("+-−")
    if token.is_amount:
        return False
    if role_of(word) in NITROGEN or is_only(_PLAIN, word) or fold(word) in ("n", "as", "nitrogen"):
        return fold(word) != "no"
    derived = says(words.SECOND_CHOICE, word) and fold(word) != "raw"
    of_quantity = (
        is_only(subjects.OF_QUANTITY, word) or says(words.VALUE, word) or (is_unit(word) and len(word) > 1)
    )
    return is_header and (derived or of_quantity or says(subjects.MEAN, word))


def _ordinal(text: str) -> float | None:
    if numbered := _NUMBERED.fullmatch(fold(text)):
        return float(numbered[1])
    return next((float(at) for at, names in enumerate(_ORDINALS, 1) if is_only(names, text)), None)


def _names_cycle(word: str) -> bool:
    return any(names.match(fold(word)) for names in (words.CYCLE, subjects.CYCLE_PROPER, subjects.REPLICATE))


def _part(tokens: list[_Token], at: int) -> tuple[Label, list[_Token]]:
    """The cycle or phase that the token at `at` names, and the tokens that it takes up."""
    own = [tokens[at]]
    digits = re.search(r"\d+$", own[0].text)
    number = float(digits[0]) if digits else None
    after = [token for token in tokens[at + 1 : at + 3] if fold(token.text) not in ("no", "nr")][:1]
    for token in [*after, *tokens[max(at - 1, 0) : at]] if _names_cycle(own[0].text) else ():
        if number is None and (number := _ordinal(token.text)) is not None:
            own = [
                each
                for each in tokens
                if min(own[0].start, token.start) <= each.start <= max(own[0].start, token.start)
            ]
    text = " ".join(token.text for token in own)
    return Label(text, frozenset([fold(text)]), "part", number=number), own


def _name(text: str, tokens: list[_Token], kept: list[_Token]) -> Label:
    """A number or letter stays with the word before it, so "R1 Cu 2" differs from "R2 Cu 1"."""
    shown, found = "", [""]
    for before, token in zip([None, *kept], kept, strict=False):
        follows = before is not None and tokens.index(token) == tokens.index(before) + 1
        gap = text[before.end : token.start] if before and follows else " "
        shown += (gap if gap in ("-", "/", ", ", ". ", ".", ": ", " + ") else " ") + token.text
        word = plain_numbers(fold(token.text)).replace(" ", "")
        if word.startswith("-") or word.endswith("-"):
            found.insert(0, "without")
        if follows and is_only(_COUNTER, token.text) and found[-1].isalpha():
            found[-1] += word
        else:
            found.append(word.strip("+-"))
    shown = shown.strip()
    if all(is_only(_COUNTER, token.text) for token in kept):
        return Label(shown, frozenset(found) - {""}, "counter", number=_ordinal(shown))
    return Label(shown, frozenset(found) - {""})


def _reading(text: str, subject: str = "") -> Label | None:
    if number := solids_in(text):
        return Label(text, frozenset([f"{number:g}g/l"]), "reading", subject, number)
    rest = [token for token in _tokens(text, False) if not token.is_amount and not token.text[0].isdigit()]
    only_that = all(role_of(token.text) == "temperature" or len(token.text) < 3 for token in rest)
    if only_that and (number := temperature_in(text)) is not None:
        return Label(text, frozenset([f"{number:g}°c"]), "reading", subject, number)
    return None


@lru_cache(maxsize=4096)
def labels_in(text: str, is_header: bool = False) -> tuple[Label, ...]:
    """The labels in a title or a sheet's name, or in a header, where more words are about the quantity."""
    typed = " ".join(text.split())
    text = _BEFORE_FORMULA.sub(" ", re.sub(WTW_MODEL.pattern, " ", text[:200], flags=re.IGNORECASE))
    found = [Label(date[0], frozenset([fold(date[0])]), "date") for date in DATE.finditer(text)]
    text = _NO_LABEL.sub(" ", tidied(DATE.sub(" ", text)))
    if (solids := re.search(r"\b(ML)?VSS\b[^;)]*", text, re.IGNORECASE)) and (own := _reading(solids[0])):
        found.append(own)
        text = text.replace(solids[0], " ")
    tokens = _tokens(text, is_header)
    parts, taken = _parts(text, tokens)
    found += parts
    kept = [
        token
        for token, following in zip(tokens, [*tokens[1:], None], strict=False)
        if token not in taken
        and not says(words.DATE, token.text)
        and (not _is_filler(token, is_header) or _is_numbered_probe(token, following))
    ]
    if not kept:
        return tuple(found)
    name = _name(text, tokens, kept)
    if kept == tokens and not (found or is_header or WTW_MODEL.search(fold(typed))):
        name = replace(name, text=tidied(typed) if AMOUNT.search(name.text) else typed)
    elif name.text.replace(" ", "_") in typed:
        name = replace(name, text=name.text.replace(" ", "_"))
    return (_reading(name.text) or name, *found)


def _parts(text: str, tokens: list[_Token]) -> tuple[list[Label], list[_Token]]:
    """The cycles and phases that a text names, and the tokens that they take up."""
    if is_only(_IN_SEQUENCE, text) or any(is_only(subjects.CONTINUED, token.text) for token in tokens):
        return [Label(text, frozenset([fold(text)]), "part", number=_ordinal(text))], tokens
    found, taken = [], []
    for at, token in enumerate(tokens):
        is_place = any(says(_PLACE, following.text) for following in tokens[at + 1 : at + 2])  # anoxic tank
        if _names_cycle(token.text) or (says((words.STAGE, subjects.STAGE), token.text) and not is_place):
            part, own = _part(tokens, at)
            found.append(part)
            taken += own
    if (switch := subjects.STAGE.search(fold(text))) and " " in switch[0]:  # air off
        found.append(Label(switch[0], frozenset([switch[0]]), "part"))
    return found, taken


def _is_numbered_probe(token: _Token, following: _Token | None) -> bool:
    return following is not None and says(words.PROBE_NUMBER, f"{token.text} {following.text}")


@lru_cache(maxsize=4096)
def cell_labels(subject: str, value: str) -> tuple[Label, ...]:
    """The labels of a value under a header or after a word: "Cu (mg/L)" and "0.5" give "Cu 0.5 mg/L"."""
    subject = tidied(subject).strip(" :=")
    if not value or DATE.fullmatch(value.removesuffix(" 00:00:00")):
        return tuple(replace(label, subject=subject) for label in labels_in(value))
    if re.fullmatch(r"\d+([.,]\d+)?e[-+]?\d+", value, re.IGNORECASE):
        value = f"{float(value.replace(',', '.')):f}"
    typed, value = value, tidied(value)
    is_answer = is_only(words.ON, value) or is_only(words.OFF, value)
    if not (is_only(_COUNTER, value) or AMOUNT.fullmatch(value) or is_answer):
        own = labels_in(typed) or (Label(typed, frozenset([fold(typed)])),)
        return tuple(replace(label, subject=subject) if label.kind == "name" else label for label in own)
    unit = re.search(rf"[(\[,]?\s*(?<![^\W\d])({UNIT})\s*[)\]]?", subject, re.IGNORECASE)
    rest = (subject.replace(unit[0], " ") if unit else subject).strip(" -")
    written = plain_numbers(value) + (f" {unit[1]}" if unit and not AMOUNT.fullmatch(value) else "")
    text = " ".join(f"{rest} {written}".split())
    if reading := _reading(text, subject):
        return (reading,)
    if role_of(subject) in NITROGEN:  # a starting concentration
        return (Label(text, frozenset([fold(text)]), subject=subject),)
    found = labels_in(written if says(words.COUNTER, subject) and len(subject) < 4 else text)
    return tuple(Label(text, each.words, subject=subject) if each.kind == "name" else each for each in found)
