"""Dates as people write them: in any order, with any separator, in the common languages."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache

from anyascii import anyascii

# What follows a dose or a measurement, in lower case. "s/p" and "h/o" are no units.
UNIT = (
    r" ?(?:%|(?:[mukn]?g|mcg|ml|[km]?hz|[um]v|ms|secs?|seconds?|min(?:ute)?s?|hours?|hrs?|days?"
    r"|weeks?|mm|cm|iu|units?|bpm|mmhg|mmol|k?ohms?|tab(?:let)?s?|times|[sh](?!/))(?![a-z]))"
)

_ENGLISH = "january february march april may june july august september october november december"
# Their names are also cut to three or four letters. An earlier language has the better claim.
_SHORTENED = (
    _ENGLISH,
    "januar/jänner februar/feber märz/maerz/mrz april mai juni juli august september oktober"
    " november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre noviembre"
    " diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart/mrt/marts/maret april mei/maj juni juli augustus/augusti/agustus"
    " september oktober november december/desember",
    "январь/января февраль/февраля март/марта апрель/апреля май/мая июнь/июня июль/июля"
    " август/августа сентябрь/сентября октябрь/октября ноябрь/ноября декабрь/декабря",
    "styczeń/stycznia luty/lutego marzec/marca kwiecień/kwietnia maj/maja czerwiec/czerwca"
    " lipiec/lipca sierpień/sierpnia wrzesień/września październik/października"
    " listopad/listopada grudzień/grudnia",
    "ocak şubat mart nisan mayis haziran temmuz ağustos eylül ekim kasim aralik",
)  # fmt: skip
_WHOLE = (
    "leden/ledna únor/února březen/března duben/dubna květen/května červen/června"
    " červenec/července srpen/srpna září říjen/října listopadu prosinec/prosince",
    "január február március április május június július augusztus szeptember október november"
    " december",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie"
    " decembrie",
    "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta elokuuta"
    " syyskuuta lokakuuta marraskuuta joulukuuta",
    "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня",
    "Ιανουαρίου Φεβρουαρίου Μαρτίου Απριλίου Μαΐου Ιουνίου Ιουλίου Αυγούστου Σεπτεμβρίου"
    " Οκτωβρίου Νοεμβρίου Δεκεμβρίου",
    "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر",
)  # fmt: skip
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ALSO_WORDS = ("may", "march", "mar", "dec")  # beside a bare number, a month only with a capital

_BEGINS, _ENDS = r"(?<!\d)(?<!\d[.,:])", r"(?!\d|:\d)"
_D, _M, _Y = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:0?[1-9]|1[0-2])", r"(?:18|19|20|21)\d\d"
_DD, _MM = r"(?:0[1-9]|[12]\d|3[01])", r"(?:0[1-9]|1[0-2])"
_DAY_AND_MONTH = rf"(?:{_D}(?P<s>[-./_ ]) ?{_M}|{_M}(?P<t>[-./_ ]) ?{_D})(?(s)(?P=s)|(?P=t))"
_TH = r"(?:st|nd|rd|th|er|o|e|\.)"
_ORDINAL = (
    r"(?<![a-z])(?:(?:twenty|thirty)[- ]?)?(?:first|second|third|(?:four|fif|six|seven|eigh|nin"
    r"|ten|eleven|twelf|twentie|thirtie|[a-z]{3,5}teen)th)"
)
_FROM = rf"(?:{_D}\.? ?- ?)?"  # the first day of several
_SURE = (
    rf"{_FROM}{_DAY_AND_MONTH} ?{_Y}(?!\d)",
    rf"{_Y}(?P<s>[-./_ ]) ?{_M}(?P=s) ?{_D}(?!\d)",
    rf"{_D}[-./ ]{{1,2}}(?:{'|'.join(_ROMAN)})[-./ ]{{1,2}}{_Y}(?!\d)",
    rf"{_D}(?P<s>[-./])(?:{'|'.join(_ROMAN)})(?P=s)\d\d(?!\d)",
    rf"(?:\d{{2,4}} ?(?:nian|nyeon) ?)?{_M} ?(?:yue|wol) ?{_D} ?(?:ri|hao|il)",  # 5月2日, 5월 2일
    rf"{_Y} ?(?:nian|nyeon) ?{_M} ?(?:yue|wol)",
    rf"{_DD}\.{_MM}\.\d\d(?!\d)",
)
# These could be doses, decimals, or part of a longer row of numbers.
_LIKELY = (
    rf"(?:{_Y}{_MM}{_DD}|{_DD}{_DD}{_Y})(?!\d)",
    rf"(?:{_D}[-./]{_D}[-./]{_Y}|{_MM}[-./]{_Y}|{_Y}[-/]{_MM}|{_DD}\.{_MM}\.)(?!\d|{UNIT})",
    *(
        rf"(?<!\d{s})(?:(?:{_D}{s}{_M}|{_M}{s}{_D}){s}\d\d|\d\d{s}{_MM}{s}{_DD})(?!{s}?\d|{UNIT})"
        for s in ("-", "/", r"\.")
    ),
)

# Numbers that the words beside them, or their own values, show to be a time or a day's doses.
_CLOCK = r"(?:[01]?\d|2[0-3])\.[0-5]\d\.[0-5]\d(?!\.?\d)"
_CLOCKS = rf"(?<![\d.]){_CLOCK}(?: ?(?:[-–]|to|bis|and|und) ?{_CLOCK})?"
_DRUGS = (
    "vpa|lev|ltg|cbz|oxc|lcm|tpm|zns|pht|pb|clb|czp|brv|esm|gbp|pgb|cbd|dos[ei]s?|dosage|keppra"
    "|valpro|levetira|lamotri|[ck]arbama|oxcarba|la[ck]osa|topira|zonisa|pheny|phenobar|[ck]loba"
    "|[ck]lonaze|brivara|ethosux|gabapen|pregaba|diazep|loraze|frisium"
)
_ROUND = r"(?:[1-9]\d{0,2}[05]|[05])"
_LARGE = r"(?:[1-9]\d?(?:00|25|50|75))"
_MEASURED = tuple(
    re.compile(each, re.IGNORECASE)
    for each in (
        r"(?<!born )(?<!dob )(?<!\w)(?:at|um|gegen|à|às|alle|ore|a las|om|kl\.?|klo|\u0432|time:?"
        rf"|uhrzeit:?|@) ?(?P<it>{_CLOCKS})",
        rf"(?P<it>{_CLOCKS}) ?(?:uhr|uur|h(?!/)|hrs?|o['’]clock|[ap]\.m\.|pm|am(?! \w))(?!\w)",
        rf"(?<![\d-])(?P<it>{_LARGE}(?:[ -]{_LARGE}){{2,3}})(?!-?\d)",
        rf"(?<![\d-])(?P<it>\d{{3}}[ -]\d{{3}}-\d{{4}}){UNIT}",
        rf"(?<!\w)(?:{_DRUGS})(?:(?<=\w{{5}})[^\W\d]*)?:? (?P<it>{_ROUND}(?:-{_ROUND}){{2,3}})"
        r"(?<!(?:19|20)\d[05])(?!-?\d)",
    )
)


def folded(text: str) -> tuple[str, list[int]]:
    """The text in lower-case ASCII, and for each of its letters the place that it comes from."""
    if text.isascii():
        return text.lower(), list(range(len(text)))
    parts = [" " if letter.isspace() else anyascii(letter).lower() for letter in text]
    return "".join(parts), [place for place, part in enumerate(parts) for _ in part]


def unless_measured(text: str, spans: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The spans, less those that lie within a time of day or a row of doses."""
    measured: set[int] | None = None
    for start, end in spans:
        if measured is None:
            rows = (found.span("it") for each in _MEASURED for found in each.finditer(text))
            measured = {place for row in rows for place in range(*row)}
        if not measured.issuperset(range(start, end)):
            yield start, end


def dates_in(text: str) -> Iterator[tuple[int, int]]:
    """Where `text` has a date, or a month with its day or its year. The places may overlap."""
    return unless_measured(text, _like_dates(text))


def _like_dates(text: str) -> Iterator[tuple[int, int]]:
    plain, places = folded(text)
    if not re.search(r"\d|first|second|third|th\b", plain):
        return
    for pattern in _patterns():
        for found in pattern.finditer(plain):
            if (
                found.groupdict().get("doubtful")
                and text[places[found.start("doubtful")]].islower()
            ):
                continue
            yield places[found.start()], places[found.end() - 1] + 1


def read_date(text: str, latest: date | None = None) -> date | None:
    """The one date that `text` is. None if it is none, or could be either of two, as 02/05/1951.

    A year of two digits is the last such that is not after `latest`; without that, it is unread.
    """
    plain = re.sub(r"t?\d\d?:\d\d.*", "", folded(text)[0]).strip()
    if not (fields := _fields(plain)):
        return None
    year, month, day = fields
    try:
        if len(year) == 2 and latest:
            found = date(latest.year // 100 * 100 + int(year), int(month), int(day))
            return found if found <= latest else found.replace(found.year - 100)
        return date(int(year), int(month), int(day)) if re.fullmatch(_Y, year) else None
    except (ValueError, OverflowError):
        return None


def _fields(plain: str) -> tuple[str, str, str] | None:
    """The year, the month and the day."""
    months = _months() | {numeral: number for number, numeral in enumerate(_ROMAN, start=1)}
    named = [str(months[word]) for word in re.findall("[a-z']+", plain) if word in months]
    if found := re.fullmatch(rf"({_Y})({_MM})({_DD})|({_DD})({_DD})({_Y})", plain):
        numbers = [group for group in found.groups() if group]
    else:
        numbers = re.findall(r"\d+", plain)
    match numbers, named:
        case ([year, day], [month]) | ([year, month, day], []) if len(year) == 4:
            return year, month, day
        case [day, year], [month]:
            return year, month, day
        case [month, day, year], [] if int(day) > 12:
            return year, month, day
        case [day, month, year], [] if "." in plain or int(day) > 12 or int(day) == int(month):
            return year, month, day
    return None


def _names(languages: tuple[str, ...]) -> list[tuple[str, int]]:
    return [
        (folded(name)[0], number)
        for language in languages
        for number, names in enumerate(language.split(), start=1)
        for name in names.split("/")
    ]


@cache
def _months() -> dict[str, int]:
    short = [(name[:letters], n) for name, n in _names(_SHORTENED) for letters in (3, 4)]
    months = dict(reversed([*_names(_SHORTENED), *short, *_names(_WHOLE)]))
    del months["jui"]  # juin or juillet
    return months


@cache
def _patterns() -> list[re.Pattern[str]]:
    whole = {name for name, _ in _names((*_SHORTENED, *_WHOLE))}
    plain = {*whole, *(name[:3] for name in _ENGLISH.split()), "sept", "okt", "dez"}
    any_month = rf"(?<![a-z])(?:{'|'.join(sorted(_months(), reverse=True))})(?![a-z])"
    month = rf"(?<![a-z])(?:{'|'.join(sorted(plain, reverse=True))})(?![a-z])"
    alone = rf"(?:(?P<doubtful>(?<![a-z])(?:{'|'.join(_ALSO_WORDS)})(?![a-z]))|{month})"
    ordinal = rf"(?:{_D}{_TH}|{_ORDINAL})"
    day = rf"(?:{ordinal}|{_D})"
    gap = r"(?:[-./,_ ]{0,3}| (?:of|de|del|di|the) )"
    year = rf"(?:{_Y}(?!\d|{UNIT})|'?\d\d{_ENDS}(?![.,]\d|{UNIT}))"
    worded = (
        rf"(?<!\d){_FROM}{day}{gap}{any_month}{gap}{_Y}(?!\d)",
        rf"{any_month}{gap}{_FROM}{day}{gap}{_Y}(?!\d)",
        rf"{_BEGINS}{_Y}{gap}{any_month}{gap}{_D}{_ENDS}",
        rf"(?<!\d)\d\d?[-./_]?{any_month}[-./_]?\d\d(?!\d)",
        rf"{any_month}(?P<s>[-./_]){_D}(?P=s)\d\d(?!\d)",
        rf"{_BEGINS}(?:{_DD}|{_D}\.){gap}{any_month}{gap}{year}",
        rf"{month}{gap}(?:{_Y}(?!\d|{UNIT})|'\d\d(?!\d))",
        rf"{_BEGINS}{_D}{_TH}{gap}{month}(?:{gap}{year})?",
        rf"{_ORDINAL}(?: of {month}| {alone})(?:{gap}{year})?",
        rf"{month}{gap}{ordinal}(?![a-z\d])(?:{gap}{year})?",
        rf"(?<![a-z]){_BEGINS}{_D}{gap}{month}{gap}{year}",
        rf"(?<![a-z]){_BEGINS}{_D}{gap}{alone}",
        rf"{alone}{gap}{_D}{_ENDS}(?![.,]\d|{UNIT})(?:[,/ ]{{1,2}}{year})?",
    )
    numeric = (*(rf"(?<!\d){each}" for each in _SURE), *(_BEGINS + each for each in _LIKELY))
    return [re.compile(each) for each in (*numeric, *worded)]
