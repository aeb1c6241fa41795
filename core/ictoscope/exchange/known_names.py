"""Finding names in text, however they are accented, transliterated, joined or declined."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, permutations

from anyascii import anyascii

# What headers hold besides names. Our own warnings use some of these words.
_NO_NAMES = re.compile(
    r"x+|startdate|[ei]?eeg|edf|bdf|ecg|no|not|none|name|noname|patient|subject|unknown|anon\w*|id"
    r"|dr|prof|mrs?|ms|male|female|age|years?|born|dob|test|sample|record(ing)?|study|routine"
    r"|video|sleep|monitoring|seizures?|left|right|the|and|of|for|with"
)
# Names only where they have a capital.
_PARTICLES = {
    "al", "da", "das", "de", "del", "della", "den", "der", "di", "do", "dos", "du", "el", "la",
    "le", "ten", "ter", "van", "von", "zu", "an", "he", "so", "to", "in", "on", "may", "will",
}  # fmt: skip
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "đ": "dj"})
# Spellings that stand for the same sound in one transliteration or another, in order.
_ALIKE = [
    (re.compile(spellings), sound)
    for spellings, sound in (
        ("shch|schtsch|t?sch|t?ch|sh|[cs]z", "c"), ("kh", "h"), ("zh", "z"), ("ph", "f"),
        ("th", "t"), ("ck|q", "k"), ("x", "ks"), ("w|ff$", "v"), ("[jy]", "i"), ("ou", "u"),
        ("(?<=[aou])e(?=.)", ""), ("(?<=.)i(?=[eu].)", ""), (r"(.)\1+", r"\1"),
    )
]  # fmt: skip
_ENDINGS = re.compile(r"s|es|a|u|i|om|em|im|oi|ei|ia|in|ov[aeiu]?|ego|emu")
_LOOSE, _STEM, _ANYWHERE = 4, 5, 6  # letters; a shorter name would be found in ordinary words
_MOST_PARTS, _MOST_PAIRED = 6, 6
_UNSPACED = re.compile("[\u0e00-\u109f\u1780-\u17ff\u2e80-\ud7af\uf900-\ufaff\uff66-\uff9f]+")
_CONTACT = re.compile(r"[A-Z][A-Za-z]?[0-9]{1,2}(?![0-9])")  # Fp1 or LH12, and no initials
# Over the `_shapes` of a text.
_WORD, _PART = re.compile("[Aa][Aa~]*"), re.compile("A[A~]*(?![A~]*a)|(?:A~*)*a[a~]*|#~*")

# What introduces a name that no header gave.
_NAME_LABEL = re.compile(
    r"(?:(?<!\w)(?:(?:patient(?:en|['’]s)?|pt\.?|pat\.?|subject|first|last|family|given|full)[ _]?"
    r"name|surname|[vn](?:or|ach)name|nom du patient|prénom|apellidos?|cognome|nazwisko|фио"
    r"|фамилия) *[:=]|(?<!\w)patient(?:['’]s)? name(?: is| -)?(?= (?-i:[^\Wa-z]))"
    r"|(?<!\w)(?<![^\W\d] )(?:name|nom|nombre|nome|naam|navn) *[:=]|(?:姓名|氏名|성명) *[:\uff1a]"
    r"|(?<!\w)(?P<weak>patient(?:in|e)?|pt|pa[cz]iente|пациент(?:ка)?) *:"
    r"|(?<!\w)(?P<title>(?-i:Mrs?\.?|Ms\.?|Herrn?|Frau|Mme\.?|Sra\.?)) ) *",
    re.IGNORECASE,
)
_NAME_WORD = re.compile(r"(?:, ?|[ ^_]|(?<=\b\w)\. ?)?([^\W\d_]+(?:['’-][^\W\d_]+)*)(?!\w| ?[:=])")
_NEXT_LABELS = {"mrn", "sex", "gender", "geb", "date"}
_MOST_WORDS = 5
# What a file is often named for, besides its patient.
_TOPICS = re.compile(
    r"\w*(?:temporal|frontal|parietal|occipital|ictal|epilep|clonic|tonic)\w*|lobe|focal|status"
    r"|absence|spikes?|waves?|night|day|awake|eyes|open|closed|photic|nihon|kohden|general\w*|sub"
    r"|ses|task|run|demo|synthetic|long|term"
)


class KnownNames:
    """Those in `fields`; and `readings`, which are mostly nonsense and so must match closely."""

    def __init__(self, fields: Iterable[str], readings: Iterable[Sequence[str]] = ()) -> None:
        self._spellings: set[str] = set()
        self._unspaced: set[str] = set()
        self._literal: set[str] = set()
        for field in fields:
            self._learn(unicodedata.normalize("NFKC", field))
        for reading in readings:
            self._learn_reading(reading)
        long = [each for each in self._spellings if len(each) >= _LOOSE]
        self._sounds = {sound for sound in map(_sound, long) if len(sound) >= _LOOSE}
        self._stems = {sound.rstrip("aeiou") for sound in map(_sound, self._spellings)}
        self._long = [each for each in long if len(each) >= _ANYWHERE]

    def found_in(self, text: str) -> Iterator[tuple[int, int]]:
        """The places, which may overlap."""
        shapes = _shapes(text)
        for word in _WORD.finditer(shapes):
            start, end = word.span()
            if _CONTACT.match(text, start):
                continue
            parts = [text[slice(*part.span())] for part in _PART.finditer(shapes, start, end)]
            if any(map(self._is_name, {text[start:end], *parts})):
                yield start, end
        yield from self._spread(text, [part.span() for part in _PART.finditer(shapes)])
        for name in self._unspaced:
            yield from (found.span() for found in re.finditer(re.escape(name), text))

    def _learn(self, field: str) -> None:
        for run in _UNSPACED.findall(field):
            # Where the family name ends is not written.
            self._unspaced |= {run, run[:2], run[-2:]} if run >= "\u2e80" else {run}
        field = _UNSPACED.sub(lambda run: f" {anyascii(run[0])} ", field)
        shapes = _shapes(field)
        words = [field[slice(*word.span())] for word in _WORD.finditer(shapes)]
        parts = [field[slice(*part.span())] for part in _PART.finditer(shapes)]
        parts = [part for part in parts if not _NO_NAMES.fullmatch(part.lower())]
        pairs = [*pairwise(parts), *permutations(parts[:_MOST_PAIRED], 2)]
        joined = [
            *map("".join, pairs),
            *map("".join, zip(parts, parts[1:], parts[2:], strict=False)),
        ]
        joined += [first[0] + second for first, second in pairs if len(second) >= _LOOSE]
        # Of "McIntyre" or "DeLong", a short piece is no name alone.
        pieces = [part for part in parts if len(part) > 2]
        for name in (*words, *pieces, *(each for each in joined if len(each) >= _STEM)):
            self._spellings |= {s for s in _spellings(name) if s[1:] and not _NO_NAMES.fullmatch(s)}

    def _learn_reading(self, words: Sequence[str]) -> None:
        for word in words:
            if _UNSPACED.fullmatch(word):
                runs = {word, unicodedata.normalize("NFKC", word)}
                self._unspaced |= {part for run in runs for part in (run, run[:2], run[-2:])}
            elif word[1:]:
                self._literal |= {word.title(), word.upper()}
                if any(map(str.isascii, word)):  # in Latin letters, so also without its accents
                    short = [each for each in _spellings(word) if len(each) > 2]
                    self._literal |= {case(s) for s in short for case in (str.title, str.upper)}
        names = [*(word for word in words if word[1:]), *map("".join, permutations(words[:3], 2))]
        spellings = (each for name in names for each in _spellings(name) if len(each) >= _LOOSE)
        self._spellings |= {each for each in spellings if not _NO_NAMES.fullmatch(each)}

    def _is_name(self, word: str) -> bool:
        if word in self._literal:
            return True
        spellings = _spellings(word)
        if word.islower() and spellings <= _PARTICLES:
            return False
        if spellings & self._spellings:
            return True
        plain = min(spellings, key=len)
        sound = _sound(plain)
        if sound in self._sounds or any(name in each for name in self._long for each in spellings):
            return True
        if len(plain) >= _LOOSE and plain[-1] == "s" and plain[:-1] in self._spellings:
            return word[0].isupper() or len(plain) > _LOOSE
        # In Cyrillic and Greek every name is declined, however short.
        declined = "\u0370" <= word[0] <= "\u052f" and word[0].isupper()
        return any(
            sound[:letters] in self._stems and (declined or _ENDINGS.fullmatch(sound[letters:]))
            for letters in range(max(len(sound) - 3, 2 if declined else _STEM), len(sound))
        )

    def _spread(self, text: str, parts: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
        """A name over several parts, such as "O'Brien", "van der Berg", or 王伟 for Wang Wei."""
        for first, (start, end) in enumerate(parts):
            joined = text[start:end]
            for after, last in parts[first + 1 : first + _MOST_PARTS]:
                if text[end:after] not in ("", " ", "-", "_", "'", "’"):
                    break
                joined, end = joined + text[after:last], last
                if any(len(s) >= _LOOSE and s in self._spellings for s in _spellings(joined)):
                    yield start, end


def introduced_names(text: str) -> Iterator[tuple[int, int]]:
    """Where the text itself says that a name follows, as in "Patient name: Jane Doe"."""
    for label in _NAME_LABEL.finditer(text):
        words, end = list[re.Match[str]](), label.end()
        sure = not (label["weak"] or label["title"])
        while len(words) < _MOST_WORDS and (word := _NAME_WORD.match(text, end)):
            small = word[1][0].islower() and word[1] not in _PARTICLES
            # After a sure label, a name may be typed wholly in lower case.
            if small and not (sure and (not words or (words[0][1].islower() and len(words) < 3))):
                break
            if _NO_NAMES.fullmatch(word[1].lower()) or word[1].lower() in _NEXT_LABELS:
                break
            words, end = [*words, word], word.end()
        while words[1:] and words[-1][1] in _PARTICLES:
            words.pop()
        if len(words) > bool(label["weak"]):
            yield words[0].start(1), words[-1].end()


def file_names_in(text: str, stems: Iterable[str]) -> Iterator[tuple[int, int]]:
    """Two words of a file's name, side by side and with capitals. One alone is often no name."""
    pairs: set[frozenset[str]] = set()
    for stem in stems:
        parts = [_plain(stem[slice(*part.span())]) for part in _PART.finditer(_shapes(stem))]
        names = [p for p in parts if p[1:] and not (_NO_NAMES.fullmatch(p) or _TOPICS.fullmatch(p))]
        pairs |= set(map(frozenset, permutations(names[:_MOST_PAIRED], 2)))
    if not pairs:
        return
    for one, other in pairwise(part.span() for part in _PART.finditer(_shapes(text))):
        words = text[slice(*one)], text[slice(*other)]
        beside = text[one[1] : other[0]] in ("", " ", ", ", ",", "_", "^")
        if beside and all(w[0].isupper() for w in words) and frozenset(map(_plain, words)) in pairs:
            yield one[0], other[1]


def _plain(word: str) -> str:
    return anyascii(word).lower()


@lru_cache(maxsize=4096)
def _spellings(word: str) -> frozenset[str]:
    """In lower-case ASCII: with its accents dropped, and with its umlauts written out."""
    word = unicodedata.normalize("NFKC", word).lower()
    word = re.sub("\u03bf[\u03c5\u03cd]", "ou", word)  # two Greek letters with one sound
    plain = (anyascii(each).lower() for each in (word, word.translate(_UMLAUTS)))
    return frozenset(re.sub("[^a-z]", "", each) for each in plain)


@lru_cache(maxsize=4096)
def _sound(plain: str) -> str:
    for spellings, sound in _ALIKE:
        plain = spellings.sub(sound, plain)
    return plain


def _shapes(text: str) -> str:
    return "".join(map(_shape, text))


@lru_cache(maxsize=4096)
def _shape(letter: str) -> str:
    """A for a capital, a for another letter, # in a script with no spaces, ~ for an accent."""
    category = unicodedata.category(letter)
    if category[0] == "M" or category == "Cf":
        return "~"
    if category[0] != "L":
        return " "
    return "#" if _UNSPACED.match(letter) else "A" if letter.isupper() else "a"
