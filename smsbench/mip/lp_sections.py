"""The grammar of an LP file: from its tokens to a draft of the model."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from smsbench.mip.draft import Draft, DraftSet, ParseError, shown, unsupported
from smsbench.mip.lp_cursor import Cursor
from smsbench.mip.lp_headings import OBJECTIVES, SECTIONS
from smsbench.mip.lp_origin import Origin
from smsbench.mip.lp_tokens import ARROWS, RELATIONS, SIGNS, Tokens
from smsbench.mip.naming import distinct_names

_MIRRORED = {"<": ">", ">": "<", "=": "="}
_KEYWORDS = {words[0] for words in SECTIONS if len(words) == 1}
_SET_KINDS = ("S1", "S2")


@dataclass(frozen=True)
class Reading:
    """`confirmed` columns are used and also have a bound or a type; the others only have that."""

    draft: Draft
    tokens: Tokens
    confirmed: set[str]
    only_declared: set[str]

    def line(self, word: str) -> int:
        return self.tokens.lines[self.tokens.texts.index(word)]


def read_sections(tokens: Tokens, origin: Origin | None) -> Reading:
    parser = _Parser(tokens, origin)
    try:
        draft = parser.parse()
    except ParseError as error:
        error.line = error.line or parser.cursor.line
        raise
    return Reading(draft, tokens, parser.declared - parser.only_declared, parser.only_declared)


class _Parser:
    def __init__(self, tokens: Tokens, origin: Origin | None) -> None:
        self.draft = Draft()
        self.cursor = Cursor(tokens, origin, self.draft)
        self.declared: set[str] = set()
        self.only_declared: set[str] = set()
        self.binaries: list[int] = []

    def parse(self) -> Draft:
        cursor, draft = self.cursor, self.draft
        readers: dict[str, Callable[[], None]] = {
            **dict.fromkeys(("rows", "lazy constraints", "user cuts", "sos"), self._constraint),
            "bounds": self._bound,
            "generals": self._declare_integer,
            "semis": lambda: self._declare_semi(integer=False),
            "semi-integers": lambda: self._declare_semi(integer=True),
            "general constraints": self._general_constraint,
            "binaries": self._declare_binary,
        }
        while (section := self._open_section()) != "end":
            if section in OBJECTIVES:
                self._objective(section)
                continue
            while cursor.in_section():
                readers[section]()
        self._after_end()
        for column in self.binaries:
            draft.lower[column] = max(draft.lower[column], 0.0)
            draft.upper[column] = min(draft.upper[column], 1.0)
        self._name_rows()
        return draft

    def _name_rows(self) -> None:
        draft = self.draft
        given, draft.row_names = draft.row_names, distinct_names(draft.row_names, "R")
        for old, new in zip(given, draft.row_names, strict=True):
            if old and old != new:
                text = f"rows that repeat a name get their number added, as {old} becomes {new}"
                draft.note(0, text, "repeated names")

    def _open_section(self) -> str:
        cursor = self.cursor
        if not (heading := cursor.headings.find(cursor.at)):
            raise cursor.expected("+, - or Subject To" if cursor.at else "Minimize or Maximize")
        section = heading.section
        if section in ("piecewise-linear functions", "partially integer columns"):
            raise unsupported(section)
        if section == "scenarios":
            raise ParseError("scenarios are not supported; write each as a model of its own")
        if section in OBJECTIVES and cursor.headings.has_seen(*OBJECTIVES):
            raise ParseError("several objectives are not supported; keep one")
        if section in ("lazy constraints", "user cuts"):
            self.draft.note(cursor.line, f"the {section} are read as ordinary rows")
        cursor.headings.opened.append(heading)
        cursor.at += heading.length
        is_level = cursor.is_number() and not cursor.starts_line() and cursor.starts_line(1)
        if cursor.peek() == ":" or (section == "lazy constraints" and is_level):
            cursor.at += 1
        return section

    def _objective(self, sense: str) -> None:
        cursor, draft = self.cursor, self.draft
        draft.maximize = sense == "maximize"
        if cursor.peek().lower().startswith("multi-objective"):
            raise ParseError("several objectives are not supported; keep one")
        cursor.label()
        if cursor.in_section(term_is_due=True):
            terms, draft.offset = cursor.sum()
            for column, value in terms.items():
                draft.cost[column] = value

    def _general_constraint(self) -> None:
        """Of these, only indicators are linear."""
        cursor = self.cursor
        if cursor.peek(5 if cursor.peek(1) == ":" else 3) not in ARROWS:
            line = cursor.tokens.lines[cursor.headings.opened[-1].at]
            raise unsupported("general constraints", line)
        self._constraint()

    def _constraint(self) -> None:
        cursor, draft = self.cursor, self.draft
        line, name = cursor.line, cursor.label()
        if cursor.peek(1) == "::":
            self._ordered_set(name, line)
            return
        row = len(draft.row_names)
        if cursor.peek(1) in RELATIONS and cursor.peek(3) in ARROWS:
            column = cursor.column()
            if cursor.relation() != "=":
                raise ParseError("an indicator starts with a binary column, = and 0 or 1")
            draft.add_switch(row, column, cursor.number(), line, cursor.take())
        sides = self._leading_side()
        terms, constant = ({}, 0.0) if cursor.peek() in RELATIONS else cursor.sum()
        if constant and cursor.origin in (Origin.GUROBI, Origin.PULP):
            raise _named_by_a_number(constant, line)
        if cursor.peek() == "=" and cursor.peek(1).upper() in _SET_KINDS and not sides:
            self._set_as_a_row(name, terms, line)
            return
        if not sides or cursor.peek() in RELATIONS:
            relation = cursor.relation()
            sides.append((relation, cursor.number("a number (columns go on the left side)")))
            self._require_end_of_row()
        lower, upper = _interval(sides, -math.inf, math.inf)
        draft.add_row(name, lower - constant, upper - constant)
        draft.entry_rows.extend([row] * len(terms))
        draft.entry_columns.extend(terms)
        draft.entry_values.extend(terms.values())

    def _leading_side(self) -> list[tuple[str, float]]:
        """The `2 <=` of `2 <= x`, as the relation that x has to 2."""
        cursor = self.cursor
        if not cursor.at_number():
            return []
        start = cursor.at
        value = cursor.number()
        relation = cursor.relation()
        # In `0 <= 5`, a row without columns, the first number is the sum.
        after = cursor.at
        cursor.sign()
        if cursor.is_number() and cursor.starts_line(1):
            cursor.at = start
            return []
        cursor.at = after
        return [(_MIRRORED[relation], value)]

    def _require_end_of_row(self) -> None:
        """Terms after the number would silently become the start of the next row."""
        cursor = self.cursor
        if not cursor.starts_line() and cursor.peek(1) != ":" and cursor.in_section():
            raise cursor.expected("the row to end after its right side, a single number")

    def _ordered_set(self, name: str, line: int) -> None:
        cursor, sets = self.cursor, self.draft.sets
        if cursor.peek().upper() not in _SET_KINDS:
            raise cursor.expected("S1 or S2")
        sets.append(DraftSet(name or f"SOS{len(sets) + 1}", int(cursor.peek()[1]), line))
        cursor.at += 2
        while cursor.peek(1) == ":" and (cursor.is_number(2) or cursor.peek(2) in SIGNS):
            name_at = 3 if cursor.is_number(2) or not cursor.is_number(3) else 4
            goes_on = cursor.is_name(name_at) and not cursor.starts_line(name_at)
            if goes_on and cursor.peek(name_at + 1) != ":":
                break  # a label and the first term of a row
            column = cursor.column()
            cursor.at += 1
            sets[-1].add(column, cursor.number("a weight"))
        if not cursor.starts_line() and cursor.in_section() and cursor.peek(1) != ":":
            raise cursor.expected("a column, a colon and a weight")

    def _set_as_a_row(self, name: str, weights: dict[int, float], line: int) -> None:
        """Xpress writes a set as `x + 2 y = S1`."""
        sets, order = self.draft.sets, int(self.cursor.peek(1)[1])
        sets.append(DraftSet(name or f"SOS{len(sets) + 1}", order, line, weights))
        self.cursor.at += 2

    def _bound(self) -> None:
        cursor, draft = self.cursor, self.draft
        sides = []
        if cursor.at_number():
            value = cursor.number()
            sides.append((_MIRRORED[cursor.relation()], value))
        column = self._declared_column()
        if not sides and cursor.peek().lower() == "free":
            cursor.at += 1
            sides = [(">", -math.inf), ("<", math.inf)]
        elif not sides or cursor.peek() in RELATIONS:
            if cursor.peek() not in RELATIONS:
                raise cursor.expected("<=, >=, = or free; a bound has one column")
            sides.append((cursor.relation(), cursor.number()))
        bounds = _interval(sides, draft.lower[column], draft.upper[column])
        draft.lower[column], draft.upper[column] = bounds

    def _declared_column(self) -> int:
        cursor = self.cursor
        self.declared.add(name := cursor.peek())
        if cursor.is_name() and name not in self.draft.columns:
            self.only_declared.add(name)
            text = f"columns such as {name} are declared but in no row and not in the objective"
            self.draft.note(cursor.line, text, "unused columns")
        return cursor.column()

    def _declare_integer(self) -> None:
        self.draft.integer[self._declared_column()] = True

    def _declare_semi(self, *, integer: bool) -> None:
        cursor, draft = self.cursor, self.draft
        name, column = cursor.peek(), self._declared_column()
        draft.integer[column] |= integer
        draft.semicontinuous[column] = True
        if RELATIONS.get(cursor.peek()) == ">":  # Xpress states the threshold here
            cursor.at += 1
            if (lower := draft.lower[column]) < 0:
                raise unsupported(f"semi-continuous columns that may be negative, such as {name},")
            draft.semicontinuous[column] = lower == 0
            draft.lower[column] = max(lower, cursor.number("a threshold"))

    def _declare_binary(self) -> None:
        self.binaries.append(self._declared_column())
        self.draft.integer[self.binaries[-1]] = True

    def _after_end(self) -> None:
        cursor = self.cursor
        rest = [token for token in cursor.tokens.texts[cursor.at :] if token]
        if any(token in RELATIONS or token.lower() in _KEYWORDS for token in rest):
            raise ParseError("the model goes on after End")
        if rest:
            self.draft.note(cursor.line, "the text after End is not read")


def _named_by_a_number(value: float, line: int) -> ParseError:
    """Gurobi and PuLP write no constant on the left side, but they do write such names."""
    cause = f"{shown(f'{abs(value):g}')} may be a constant or a column named by a number"
    return ParseError(f"{cause}; move it to the right side, or write the model as MPS", line)


def _interval(sides: list[tuple[str, float]], lower: float, upper: float) -> tuple[float, float]:
    if len(sides) == 2 and {sides[0][0], sides[1][0]} != {"<", ">"}:
        raise ParseError("a range needs <= on both sides, or >= on both")
    for relation, value in sides:
        lower = lower if relation == "<" else value
        upper = upper if relation == ">" else value
    return lower, upper
