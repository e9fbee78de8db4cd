"""The vocabulary of logs, in English, Greek, German, Russian, French, Spanish and Italian.

Text and patterns are both folded: no case, accents or subscripts, and one letter for the Latin,
Greek and Cyrillic capitals that look alike. So ΝΟ₃ typed on a Greek keyboard is no3.
"""

import re
import unicodedata
from functools import lru_cache

_LOOKALIKES = str.maketrans("αβεζηικμνορτυχавекмнорстух−–—‐‑⁄∕_", "abezhikmnoptyxabekmhopctyx-----// ")
_MICRO = re.compile("[µμ](?=[gMSm])")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_LONGEST = 200  # a header or a status is never longer


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub("[º˚ª]", "°", text)).casefold()
    return "".join(char for char in letters if unicodedata.category(char) not in ("Mn", "Cf")).translate(
        _LOOKALIKES
    )


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """A text as patterns see it: no case, accents, subscripts or look-alike letters."""
    return " ".join(_folded(_CAMEL.sub(" ", _MICRO.sub("u", text[:_LONGEST]))).split())


def pattern(source: str) -> re.Pattern[str]:
    """A regular expression for folded text, where `<` and `>` stand for the ends of a word."""
    ends = {"<": r"(?<![^\W\d])", ">": r"(?![^\W\d])"}
    folded = "".join(char if char.isascii() else _folded(char) for char in source)
    return re.compile(re.sub(r"(?<!\?)<|>", lambda end: ends[end[0]], folded))


def says(words: re.Pattern[str] | tuple[re.Pattern[str], ...], text: str) -> bool:
    """Whether `words`, or any of several, occur anywhere in `text`."""
    return any(each.search(fold(text)) for each in (words if isinstance(words, tuple) else (words,)))


def is_only(words: re.Pattern[str], text: str) -> bool:
    """Whether `text` is one of `words` and nothing else, apart from punctuation."""
    return bool(words.fullmatch(fold(text).strip(" .:!*\"'()[]")))


AMMONIUM = pattern(r"<[ncs]?nh ?[34](?! ?cl)|<s nh>|amm?oni|<amm>|<tan>|<nh-n>|αμμων|аммон|аммиа")
_NITROGEN = r"(azot[eo]|nitrogeno|<n)[-. ]+"  # of "azote nitrique", which tells it from nitric acid
NITRATE = pattern(
    rf"<[ncs]?n[o0]3(?!\d)|<s no>|<no 3[- ]+n>|^no 3|<nox|nitraa?t|νιτρικ|нитрат|{_NITROGEN}nitri(que|co)"
    r"|<toxn>|oxidi[sz]ed n"  # but not TON, which may be total organic nitrogen
)
NITRITE = pattern(rf"<[ncs]?n[o0]2(?!\d)|<no 2[- ]+n>|nitrie?t|νιτρωδ|нитрит|{_NITROGEN}nitr(eux|oso)")
OXYGEN = pattern(
    r"<[hlor]?do>|<odosat|<d\.o>|<d?o2(?!\d)|oxygen|<oxy?>|οξυγον|<δ\.?ο>|sauerstoff|кислород|oxigen|ossigen"
    r"|<o\.?d>(?=\D*(mg|ppm|%))"  # without such a unit, OD is an optical density
)
AERATION = pattern(
    r"(aerat(ion|or|ed)|αερισμ\w*|belüft\w*|аэрац\w*)(?! ?(tank|basin|zone))|<blow|<air>|airflow|compressor"
    r"|φυσητ|<αερας?>|gebläse|<luft|воздух|aireac|aerazion|aérateur|<aire>"
    r"|<aria>|surpresseur|soplante|soffiant"
)
PHASE = pattern(r"<phase>|<fase>|<φαση>|<фаза>")
TEMPERATURE = pattern(
    r"<temp(?!o|l|s>|i>)|temperat|θερμοκ|thermokras|<θερμ>|температ|<темп>"
    r"|^t ?(w|water|wasser|eau|agua|acqua)>"
)
PH = pattern(r"<ph>")

TIME = pattern(
    r"time>|timestamp|<elapsed|<duration|<clock>|<unix|<epoch|<utc>|χρον|<ωρα>|διαρκεια|zeit>|zeitst"
    r"|zeitp|<dauer|dauer>|врем|<temps>|<tiempo|<temp[oi]>|<heure>|<h?ora>|<orario|horodat|<durée|<duración"
    r"|<durata"
)
DATE = pattern(r"<date|ημερομ|<ημ/?νια>|<datum|<дата>|<fecha|<data\W+gg")
VALUE = pattern(
    r"<val(ue)?s?>|<reading|<result|<measure|<conc|<pv>|<τιμ[ηε]|μετρησ|ενδειξ|συγκεντρ|wert>|konzentr"
    r"|значен|показан|концентр|<valeurs?>|<valor(e|es|i)?>|<mesure|<medi(da|ción)|<misura|<lectura|<lettura"
)
PARAMETER = pattern(
    r"<param|<variable|<analyte|<quantity|<species|<mode>|παραμετρ|μεγεθος|größe|параметр|величина"
)
COUNTER = pattern(
    r"^(#|no?|nr|id|α/α)\.?$|<index|<record|<row>|<sample"
    r"|<number|δειγμα|nummer|номер|échantillon|muestra|campione"
)
UNIT = pattern(r"^(unit[se]?|unità|unidad(es)?|uom|μοναδ\w+|einheit|ед\w*\.?( изм\w*)?)>")
STATUS = pattern(
    r"status|<state>|<quality|<flag|<valid(ity)?>|κατασταση|zustand|статус|состояни|<statut|<état>"
    r"|<e?sta[dt]o>"
)
SOURCE = pattern(
    r"<sensor|<probe|<serial|<device|<tag|<channel|<location|<site>|<station|<name>|αισθητηρ|<θεση>"
    r"|<sonde|messstelle|<kanal|датчик|канал|<sonda|<capteur|<canale?>"
)
VESSEL = pattern(
    r"<rea[ck]tor|<tank|<basin|<lane>|<train>|<s?b?r ?\d(?!\d)|αντιδραστ|δεξαμεν|becken|реактор|аэротенк"
    r"|<réacteur|<reattor|<bassin|<cuve>|<tanque|<balsa|<vasca"
)
PROBE_NUMBER = pattern(
    r"(?:<probe|<sensor|<electrode|αισθητηρ|ηλεκτροδι|<sond[ea]|<capteur|датчик)[^\W\d]* ?(\d+|[ab]>)"
)
TREATMENT = pattern(
    r"<treatment|<control>|<blank>|<cu>|copper|inhibit|<atu>|<with(out)?>|μαρτυρ|τυφλ|χαλκ"
    r"|<χωρις>|kontroll|kupfer"
    r"|<ohne>|контрол|<мед[ьи]|<без>|traitement|tratamiento|trattamento|témoin|testigo|controllo"
    r"|<sans>|<senza>"
)
CYCLE = pattern(
    r"<cycle|<run>|<repl?(icate)?>|<trial|κυκλ|επαναληψ|<zykl|<lauf|durchgang|<цикл|<опыт|<ciclo"
    r"|<répétition|<réplica"
)
STAGE = pattern(r"(des?)?nitrifi|aerob|anox|anoss|(απο)?νιτροπ|αεροβ|ανοξ|(де)?нитрифи|аэроб|анокс")

# A column that names a substance and is still not its concentration.
NOT_MEASURED = pattern(
    r"slope|<set ?point|<sp>|<target|<limit|<alarm|<error|<std|<sd>|deviation|<load>|remov|uptake|<dos(e|ing)"
    r"|<delta|<δ ?n|<diff(?!us)|<ratio>|vss>|<calib(?!rated)|<offset|(?<!air )<pump"
    r"|<ambient|<outdoor|<room>|<air temp|^t ?air>|<cabinet|κλιση"
    r"|ρυθμος|<δοση|σφαλμα|αποκλιση|βαθμονομ|περιβαλλοντ|steigung|<soll|fracht|kalibr|lufttemp|außen"
    r"|скорость|уставка|наклон|калибр|<d ?\(?n[oh]\d|<ln>|<log ?\("
    r"|<n[oh]\d[-+ n]*/ ?n[oh]\d"
    r"|<consign[ea]|<pente>|<pendiente|<pendenza|<vitesse|<velocidad|<velocità"
    r"|<écart|desviaci|deviazion|<erreur"
    r"|a[bs]sorban[cz]|<abs>|<a ?[2-8]\d\d(?!\d)|<ext>|extin[ck]tion|απορροφ"
)
RATE = pattern(r"<rate>|<demand|<consum|<taux>|<tasa>|<tasso>")
QUALITY_CODE = pattern(r"<q[cf]>|\w q$")
# A column that gives way to a plainer one of the same measurement.
SECOND_CHOICE = pattern(
    r"<min(imum)?>|<max|<fit|<model|<predict|<trend|<smooth|<moving|<raw>|<uncomp|<nox|<nh ?3"
    r"|<toxn>|oxidi[sz]ed n|<uncorr|<simulated|<calculated"
    r"|no2.*no3|no3.*no2|<free>|un-?ioni[sz]ed|amm?onia([ckn]|c[ao])?>|<αμμωνια>|προσαρμ"
    r"|<produc|<formed|<change|<increase|<decrease|<cumul|<normali|<rolling|<regress|<linear|<theor"
    r"|κινητ|εξομαλ|διαφορα|μεταβολ|παραγ|καταναλ|θεωρητ|γραμμικ"
    r"|glätt|gleitend|änderung|gebildet|скольз|сглаж|изменен|разност|прирост"
)
EXAMPLE = pattern(r"<example|<instruction|παραδειγμα|οδηγι|beispiel|anleitung|пример|инструкц")
# Parts of a header that say how it was measured, and not what.
_ASIDE = pattern(
    r"<real[- ]?time>|<temp\w*[-. ]*(comp|corr)\w*|\(limits?:[^)]*\)|(?<=[n\d])\(t\)"
    r"|(±|\+/?-|(?<=mean) ?\() ?(s\.?d|std|standard (deviation|error)|error)>"
)
_OF_TIME = pattern(
    r" (since|after|from|depuis|après|desde|tras|dopo|απο|μετα|seit|nach|после|от) .*|<std\W*$"
)

BAD_STATUS = pattern(
    r"<invalid|<not (valid|ok)|<[ou]fl>|<missing|<bad>|<err(or)?>|<fail|<fault|<over ?(flow|range)"
    r"|<under ?(flow|range)|out of range|<offline|<calibrati(ng|on)$|^cal$|<clean|<maint|<hold>|<init>"
    r"|^-{2,}$|σφαλμα|ακυρ|μη εγκυρ|βλαβη|καθαρισμ|συντηρηση|ungültig|fehler|störung|gestört|wartung"
    r"|reinigung|ошибка|недейств|неисправ"
    r"|<no[n ]+valid|<erreur|<errore|<défaut|<fallo|<guasto|nettoyage|limpieza|pulizia"
    r"|mantenimiento|manutenzione"
)
GOOD_STATUS = pattern(
    r"valid[eo]?|ok(ay)?|good|normal|no (error|fault|failure)s?|kein fehler|εγκυρ\w+|gültig|gut|норма"
)
ON = pattern(
    r"on|true|yes|y|oui|sí|vrai|verdadero|vero|marche|marcha|encendido|acceso|aérobie|aerobi[oa]|aerobic[oa]"
    r"|run(ning)?|start(ed)?|open|active|(air|aeration|blower) on|aerobic|aerated|aeration|oxic"
    r"|nitrification|ναι|αληθ\w+|ανοι[κχ]τ\w+|αεροβι\w+( φαση)?|αερισμος|νιτροποιηση|ein|an|ja|wahr|aerob"
    r"|belüftet|nitrifikation|вкл\w*|да|истина|аэроб\w+|аэрация"
)
OFF = pattern(
    r"off|false|no|n|non|faux|falso|arrêt|paro|apagado|spento|anoxi[ea]|anoxique|anoxic[oa]|anossic[oa]"
    r"|stop(ped)?|closed|idle|inactive|(air|aeration|blower) off|anoxic|anaerobic|unaerated"
    r"|mix(ing)?|settl(e|ing)|decant(ing)?|denitrification|οχι|ψευδ\w+|κλειστ\w+|ανοξικ\w+( φαση)?"
    r"|αναεροβι\w+|αναδευση|απονιτροποιηση|aus|nein|falsch|anoxisch|anaerob|unbelüftet|denitrifikation"
    r"|выкл\w*|откл\w*|нет|ложь|аноксид\w+"
)

MONTHS = [
    pattern(f"({names})\\w*")
    for names in (
        "jan|jän|ιαν|янв|ene(ro)?>|gen(naio)?>",
        "feb|φεβ|фев|fév",
        "mar|mrz|μαρ|мар",
        "apr|απρ|апр|avr|abr(il)?>",
        "may|mai|μαι|май|мая|mag(gio)?>",
        "jun|ιουν|июн|juin|giu(gno)?>",
        "jul|ιουλ|июл|juil|lug(lio)?>",
        "aug|αυγ|авг|aoû|ago(sto)?>",
        "sep|σεπ|сен|set(tembre|iembre)?>",
        "oct|okt|οκτ|окт|ott(obre)?>",
        "nov|νοε|ноя",
        "dec|dez|δεκ|дек|dic(i?embre)?>",
    )
]
WEEKDAY = pattern(
    r"(mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son|δευ|τρι|τετ|πεμ|παρ|σαβ|κυρ|пон|вто|сре|чет|пят"
    r"|суб|вос|lun|mar|mer|jeu|ven|dim|mié|jue|vie|sáb|dom|gio)\w*|mo|di|mi|do|fr|sa|so|пн|вт|ср|чт|пт|сб|вс"
)


def without_asides(header: str) -> str:
    """A folded header without the parts that say how it was measured, such as "temp. compensated"."""
    return _ASIDE.sub(" ", fold(header))


def without_origin(header: str) -> str:
    """A folded header of time without what it counts from, as in "Time since dosing"."""
    return _OF_TIME.sub("", fold(header))


def is_other_than_time(header: str) -> bool:
    """Whether a header such as "Dosing time" is not the time of the samples. "Time since dosing" is."""
    return says(NOT_MEASURED, without_origin(header))


def names_vessel(text: str) -> bool:
    """Whether `text` speaks of a reactor or a treatment, which must not be mixed with another."""
    return says((VESSEL, TREATMENT), text)
