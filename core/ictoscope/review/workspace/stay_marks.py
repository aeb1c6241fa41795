"""A stay's marks. Each is stored as a piece in every file that it touches, under one id.

So a file that is opened alone shows its piece, and the stay puts the pieces together again.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from ictoscope.review.annotation import SEIZURE, Annotation, merged
from ictoscope.review.verdicts import settles
from ictoscope.review.workspace.database import Database
from ictoscope.review.workspace.edits import FileMarks, News, as_last_edited, decode
from ictoscope.review.workspace.stays import Member
from ictoscope.span import Span

_EXACT_S = 1e-6
_TO_THE_EDGE_S = 1.0  # a detector's last step, or a hand, may stop this short of a file's end
_APART = "@"  # in the id of a piece that has been edited away from the rest of its mark
_ROWS = (
    "SELECT deleted, id, body, offset_s, start_s, duration_s FROM annotations"
    " LEFT JOIN wholes USING (recording, id) WHERE recording = ?"
)


@dataclass(frozen=True, slots=True)
class _Piece:
    file: int
    stored: Annotation
    span: Span  # in the stay
    whole: tuple[float, float | None] | None  # the mark's start and duration, if a stay stored it
    # The mark that it makes by itself, by id and times. Making that is most of the work.
    alone: dict[tuple[str, float, float | None], Annotation] = field(default_factory=dict)


@lru_cache(maxsize=1 << 15)  # each edit reads all of a stay's marks
def _piece(file: int, offset_s: float, mark_id: str, body: str, *whole: Any) -> _Piece:
    stored, (then_s, start_s, duration_s) = decode(mark_id, body), whole
    span = Member("", offset_s).placed(stored.start_s, stored.end_s)
    marked = None if then_s is None else (start_s + (offset_s - then_s), duration_s)
    return _Piece(file, stored, span, marked)


class StayMarks:
    """As they are at one moment. Make it in the transaction in which `put` is called."""

    def __init__(self, database: Database, members: Sequence[Member]) -> None:
        self._database, self._members = database, members
        self._spans = [member.span for member in members]
        self._files: dict[int, FileMarks] = {}
        pieces: tuple[list[_Piece], list[_Piece]] = [], []
        for file, member in enumerate(members):
            for deleted, *row in database.rows(_ROWS, member.key):
                pieces[deleted].append(_piece(file, member.offset_s, *row))
        self._consensus = [piece for piece in pieces[False] if settles(piece.stored)]
        self._chains = self._chained(pieces[False])
        self._gone: dict[str, list[_Piece]] = {}
        for piece in pieces[True]:
            self._gone.setdefault(piece.stored.id, []).append(piece)
        self._apart_ids = [name for name in self._chains if _APART in name]
        self.standing = {name: self._joined(name, own) for name, own in self._chains.items()}

    @property
    def deleted(self) -> dict[str, Annotation]:
        return {name: self._as_it_was(name) for name in self._gone if name not in self.standing}

    @property
    def ids(self) -> set[str]:
        """Every id under which a window may know a mark."""
        pieces = [piece for own in (*self._gone.values(), *self._chains.values()) for piece in own]
        return {name for each in pieces for name in (each.stored.id, self._apart(each))}

    def last(self, mark_id: str) -> tuple[Annotation | None, bool]:
        if mark_id in self.standing:
            return self.standing[mark_id], False
        return self._as_it_was(mark_id) if mark_id in self._gone else None, True

    def put(self, mark: Annotation, *, deleted: bool) -> None:
        # A piece that stands apart takes an id of its own, or this edit could overwrite it.
        for name in [each for each in self._apart_ids if each != mark.id]:
            if any(piece.stored.id == mark.id for piece in self._chains.get(name, ())):
                self.put(self.standing[name], deleted=False)
        pieces = self._pieces(mark)
        places = {(piece.file, mark.id) for piece in pieces}
        for old in self._chains.pop(mark.id, ()):
            if (old.file, old.stored.id) not in places:
                self._file(old.file).put(old.stored, deleted=True)
        for piece in pieces:
            member = self._members[piece.file]
            self._file(piece.file).put(piece.stored, deleted=deleted)
            self._database.write(
                "REPLACE INTO wholes VALUES (?, ?, ?, ?, ?)",
                *(member.key, mark.id, member.offset_s, mark.start_s, mark.duration_s),
            )
        if deleted:
            self._gone[mark.id] = pieces
            self.standing.pop(mark.id, None)
        else:
            self._chains[mark.id], self.standing[mark.id] = pieces, mark

    def _as_it_was(self, mark_id: str) -> Annotation:
        """A piece that an earlier edit had left behind has a shorter history than the last ones."""
        history = max((piece.stored.history for piece in self._gone[mark_id]), key=len)
        last = [piece for piece in self._gone[mark_id] if piece.stored.history == history]
        return self._joined(mark_id, self._chained(last)[mark_id])

    def _file(self, number: int) -> FileMarks:
        if number not in self._files:
            self._files[number] = FileMarks(self._database, self._members[number].key)
        return self._files[number]

    def _pieces(self, mark: Annotation) -> list[_Piece]:
        """A mark that lies wholly in a gap is kept as an instant at the end of the file before."""
        spans = {
            number: Span(max(mark.start_s, own.start_s), min(mark.end_s, own.end_s))
            for number, own in enumerate(self._spans)
            if own.start_s <= mark.end_s and mark.start_s < own.end_s
        }
        if mark.duration_s:
            spans = {number: span for number, span in spans.items() if span.duration_s > _EXACT_S}
        if not spans:
            number = max(n for n, m in enumerate(self._members) if m.offset_s <= mark.start_s)
            at_s = min(mark.start_s, self._spans[number].end_s)
            spans = {number: Span(at_s, at_s)}
        pieces = []
        for number, span in spans.items():
            start_s = round(span.start_s - self._members[number].offset_s, 9)
            stored = replace(mark, start_s=start_s, duration_s=round(span.duration_s, 9))
            pieces.append(_Piece(number, stored, span, (mark.start_s, mark.duration_s)))
        return pieces

    def _chained(self, pieces: Sequence[_Piece]) -> dict[str, list[_Piece]]:
        """The pieces of each mark, by its id in the stay. They must be in the order of files."""
        chains: dict[str, list[_Piece]] = {}
        by_id: dict[str, list[_Piece]] = {}
        at_an_end: list[list[_Piece]] = []
        for piece in pieces:
            own = by_id.get(piece.stored.id)
            if not (own and self._continues(own[-1], piece)):
                own = next((each for each in at_an_end if self._meets(each[-1], piece)), None)
            if own:
                own.append(piece)
            else:
                name = piece.stored.id
                while name in chains:
                    name = self._apart(piece) if name == piece.stored.id else name + _APART
                own = chains[name] = [piece]
            by_id[piece.stored.id] = own
            if piece.span.end_s >= self._spans[piece.file].end_s - _TO_THE_EDGE_S:
                at_an_end = [*(e for e in at_an_end if e[-1].file >= piece.file - 1), own]
        return chains

    def _continues(self, before: _Piece, piece: _Piece) -> bool:
        adjoining = self._unrecorded(before.span.end_s, piece.span.start_s)
        return adjoining and self._alike(before, piece)

    def _meets(self, before: _Piece, piece: _Piece) -> bool:
        """Whether one seizure was marked up to a cut in two files, at least one opened alone."""
        if piece.file != before.file + 1 or (before.whole and piece.whole):
            return False
        cut_s, next_s = self._spans[before.file].end_s, self._members[piece.file].offset_s
        start_s, duration_s = before.whole or piece.whole or (cut_s, 0)
        if start_s + _EXACT_S < cut_s < start_s + (duration_s or 0) - _EXACT_S:
            return False  # it runs over the cut by itself
        apart_s = cut_s - before.span.end_s, piece.span.start_s - next_s
        lasting = piece.stored.kind == SEIZURE and before.span.duration_s and piece.span.duration_s
        close = next_s - cut_s < _EXACT_S and max(apart_s) <= _TO_THE_EDGE_S
        return bool(lasting and close and self._alike(before, piece))

    def _alike(self, one: _Piece, other: _Piece) -> bool:
        a, b = one.stored, other.stored
        if (a.kind, a.status, a.rater, a.consensus) != (b.kind, b.status, b.rater, b.consensus):
            return False
        if a.kind != SEIZURE or a.consensus:
            return True
        # Whoever settled one piece with its file open alone did not see the other, which stands.
        over = [
            each
            for each in self._consensus
            for piece in (one, other)
            if each.file == piece.file and each.stored.touches(piece.stored.span)
        ]
        return len({each.file for each in over}) != 1 or any(each.whole for each in over)

    def _unrecorded(self, from_s: float, to_s: float) -> bool:
        """Whether no file has any of that time."""
        if to_s - from_s <= 2 * _EXACT_S:
            return True
        between = Span(from_s + _EXACT_S, to_s - _EXACT_S)
        return not any(span.overlaps(between) for span in self._spans)

    def _apart(self, piece: _Piece) -> str:
        return f"{piece.stored.id}{_APART}{self._members[piece.file].key[:8]}"

    def _joined(self, name: str, pieces: Sequence[_Piece]) -> Annotation:
        first, *others = pieces
        mark, (start_s, duration_s) = first.stored, self._times(pieces)
        if not others:
            if (placed := (name, start_s, duration_s)) not in first.alone:
                first.alone[placed] = replace(mark, id=name, start_s=start_s, duration_s=duration_s)
            return first.alone[placed]
        if any(each.stored.moved_to(mark.span) != mark.moved_to(mark.span) for each in others):
            mark = merged([each.stored.moved_to(each.span) for each in pieces])
            if all(each.stored.id == first.stored.id for each in others):
                mark = as_last_edited(mark, [each.stored for each in pieces])
        edits = dict.fromkeys(e for each in others for e in each.stored.history)
        if more := [edit for edit in edits if edit not in first.stored.history]:
            history = sorted([*first.stored.history, *more], key=lambda edit: edit.time)
            mark = replace(mark, history=tuple(history))
        return replace(mark, id=name, start_s=start_s, duration_s=duration_s)

    def _times(self, pieces: Sequence[_Piece]) -> tuple[float, float | None]:
        """As they were marked, even in a gap, unless a piece has been moved in its own file."""
        first, last = pieces[0], max(pieces, key=lambda piece: piece.span.end_s)
        start_s, end_s = first.span.start_s, last.span.end_s
        file_end_s = self._spans[first.file].end_s
        if first.whole and min(start_s, first.whole[0]) >= file_end_s - _EXACT_S:
            return first.whole
        if (
            first.whole
            and first.whole[0] >= 0
            and self._unrecorded(*sorted([first.whole[0], start_s]))
        ):
            start_s = first.whole[0]
        if last.whole:
            marked_s = last.whole[0] + (last.whole[1] or 0)
            if self._unrecorded(*sorted([end_s, marked_s])):
                if last.whole[0] == start_s:
                    return last.whole
                end_s = marked_s
        if len(pieces) == 1 and (start_s, end_s) == (first.span.start_s, first.span.end_s):
            return start_s, first.stored.duration_s
        return start_s, max(round(end_s - start_s, 9), 0)


class StayNews:
    """A stay's revision is the sum of its files', so what has changed is found by comparing."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._told: tuple[str, int, dict[str, Annotation]] = "", 0, {}

    def since(self, key: str, members: Sequence[Member], since: int) -> News:
        """It may also name marks that have not changed."""
        revision = self._database.value(
            "SELECT total(revision) FROM recordings WHERE key IN (SELECT value FROM json_each(?))",
            json.dumps([member.key for member in members]),
        )
        marks, told = StayMarks(self._database, members), self._told
        self._told = key, int(revision), marks.standing
        before = told[2] if since and told[:2] == (key, since) else {}
        changed = [
            mark
            for name, mark in marks.standing.items()
            if name not in before or (mark, mark.history) != (before[name], before[name].history)
        ]
        return News(int(revision), changed, sorted({*(before or marks.ids)} - {*marks.standing}))
