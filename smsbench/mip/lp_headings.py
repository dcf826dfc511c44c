"""Tell the heading of a section from a column that is named like one: `gen`, `st`, `end`."""

from collections.abc import Container
from functools import cached_property
from typing import NamedTuple

from smsbench.mip.draft import ParseError, shown
from smsbench.mip.lp_origin import Origin
from smsbench.mip.lp_tokens import RELATIONS, SIGNS, Tokens

_KEYWORDS = {
    "minimize": "min minimize minimise minimum",
    "maximize": "max maximize maximise maximum",
    "rows": "st st. s.t. s.t subject_to such_that",
    "lazy constraints": "lazy_constraints delayed_rows",
    "user cuts": "user_cuts model_cuts",
    "bounds": "bound bounds",
    "generals": "gen general generals int integer integers",
    "binaries": "bin binary binaries",
    "semis": "semi semis semi-continuous semi_continuous semi_-_continuous",
    "semi-integers": "semi-integer semi-integers semi_integer semi_integers",
    "sos": "sos",
    "end": "end",
    "general constraints": "general_constraints general_constraint gencons genconstrs",
    "piecewise-linear functions": "pwlobj pwl",
    "partially integer columns": "partial_integer partial_integers",
    "scenarios": "scenario",
}
SECTIONS = {
    tuple(spelling.split("_")): section
    for section, spellings in _KEYWORDS.items()
    for spelling in spellings.split()
}
FIRST_WORDS = {words[0] for words in SECTIONS}
OBJECTIVES = ("minimize", "maximize")
_LISTS = ("generals", "binaries", "semis", "semi-integers")
_MAY_OPEN_WITH_A_SIGN = (*OBJECTIVES, "rows", "bounds")
_PULP_HEADINGS = ("Generals", "Binaries", "SOS")


class Heading(NamedTuple):
    section: str
    at: int
    length: int


class Headings:
    """`opened` lists the headings that the parser has passed."""

    def __init__(self, tokens: Tokens, origin: Origin | None, columns: Container[str]) -> None:
        self._tokens, self._origin, self._columns = tokens, origin, columns
        self.opened: list[Heading] = []

    def find(self, at: int, *, term_is_due: bool = False) -> Heading | None:
        """The heading at this token. A term is due after a coefficient and in a new objective."""
        heading = self._spelled(at)
        if heading is None or not self.opened:
            return heading
        if heading.length > 1:
            words = self._tokens.texts[at : at + heading.length]
            listed = self.opened[-1].section in _LISTS and all(w in self._columns for w in words)
            return None if listed else heading
        return None if self._is_name(heading, term_is_due) else heading

    def has_seen(self, *sections: str) -> bool:
        return any(heading.section in sections for heading in self.opened)

    def _spelled(self, at: int) -> Heading | None:
        texts, lines = self._tokens.texts, self._tokens.lines
        if texts[at].lower() not in FIRST_WORDS:
            return None
        for length in (3, 2, 1):
            section = SECTIONS.get(tuple(text.lower() for text in texts[at : at + length]))
            if section and (section == "rows" or lines[at] == lines[at + length - 1]):
                return Heading(section, at, length)
        return None

    def _is_name(self, heading: Heading, term_is_due: bool) -> bool:
        section, at, _ = heading
        word, after = self._tokens.texts[at : at + 2]
        starts_line, ends_line = self._tokens.starts_line(at), self._tokens.starts_line(at + 1)
        if after == ":" or after in RELATIONS or (after.lower() == "free" and not ends_line):
            return True
        if term_is_due and self._is_term(heading, starts_line, ends_line):
            return True
        if after in SIGNS:
            if section not in _MAY_OPEN_WITH_A_SIGN:
                return section != "end" or not ends_line or at < self._last_end
            if not ends_line and self.has_seen(*OBJECTIVES if "imize" in section else [section]):
                return True
        if word in self._columns and not (starts_line and ends_line):
            return section != "end" or at < self._last_end
        return self.opened[-1].section in _LISTS and self._is_listed(heading)

    def _is_term(self, heading: Heading, starts_line: bool, ends_line: bool) -> bool:
        if self.opened[-1].section in OBJECTIVES and heading.at < self._heading_of_rows:
            return True
        if starts_line:
            return False
        if heading.section == "rows" and self.opened[-1].section in OBJECTIVES:
            return self._spelled(heading.at + 1) is not None and ends_line  # else `min 0 st ...`
        return ends_line or self._tokens.texts[heading.at + 1] in SIGNS

    def _is_listed(self, heading: Heading) -> bool:
        """Whether a keyword in a list of columns is one of them. PuLP gives each its own line."""
        section, at, _ = heading
        word, current = self._tokens.texts[at], self.opened[-1]
        is_indented = self._indent(at) > self._indent(current.at)
        if word not in self._columns:  # HiGHS lists columns that it mentions nowhere else
            return self._origin is Origin.HIGHS and is_indented
        if section == "end":
            return at < self._last_end
        if self._origin is Origin.PULP:
            if word not in _PULP_HEADINGS:
                return True
        elif is_indented or self._origin or self._lists_are_indented:
            return is_indented
        other_case = word.islower() and not self._tokens.texts[current.at].islower()
        if other_case or section in OBJECTIVES or self.has_seen(section):
            return True
        cause = f"{shown(word)} may be the column of that name or open a section"
        raise ParseError(f"{cause}; indent the columns of the list, or rename this one")

    def _indent(self, at: int) -> int:
        return self._tokens.indents[self._tokens.lines[at]]

    @cached_property
    def _lists_are_indented(self) -> bool:
        first = next(heading.at for heading in self.opened if heading.section in _LISTS)
        return any(self._indent(at) > self._indent(first) for at in range(first, self._last_end))

    @cached_property
    def _last_end(self) -> int:
        texts = self._tokens.texts
        return next((at for at in reversed(range(len(texts))) if texts[at].lower() == "end"), 0)

    @cached_property
    def _heading_of_rows(self) -> int:
        """The first `Subject To`, else the first `st` that has a line as a heading does, else 0."""
        short, starts_line = 0, self._tokens.starts_line
        for at in range(len(self._tokens.texts)):
            if (heading := self._spelled(at)) and heading.section == "rows":
                if heading.length > 1:
                    return at
                alone = starts_line(at) and starts_line(at + 1)
                short = short or (at if alone and self._indent(at) <= self._indent(0) else 0)
        return short
