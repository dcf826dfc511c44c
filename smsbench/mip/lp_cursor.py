"""Step through the tokens of an LP file: labels, numbers and sums."""

import math

from smsbench.mip.draft import Draft, ParseError, shown, unsupported
from smsbench.mip.lp_headings import Headings
from smsbench.mip.lp_origin import Origin
from smsbench.mip.lp_tokens import END_OF_FILE, INFINITIES, RELATIONS, SIGNS, Tokens, value_of
from smsbench.mip.numbers import INFINITE


class Cursor:
    def __init__(self, tokens: Tokens, origin: Origin | None, draft: Draft) -> None:
        self.tokens = tokens
        self.origin = origin
        self.headings = Headings(tokens, origin, draft.columns)
        self.at = 0
        self._texts = tokens.texts
        self._draft = draft

    @property
    def line(self) -> int:
        return self.tokens.lines[self.at]

    def peek(self, ahead: int = 0) -> str:
        return self._texts[self.at + ahead]

    def take(self) -> str:
        self.at += 1
        return self._texts[self.at - 1]

    def starts_line(self, ahead: int = 0) -> bool:
        return self.tokens.starts_line(self.at + ahead)

    def is_number(self, ahead: int = 0) -> bool:
        return self._texts[self.at + ahead] in self.tokens.numbers

    def is_name(self, ahead: int = 0) -> bool:
        return self._texts[self.at + ahead] in self.tokens.names

    def expected(self, what: str) -> ParseError:
        token = self.peek()
        if token == END_OF_FILE:
            return ParseError("the file breaks off before End")
        if self._at_product():
            return unsupported("quadratic terms")
        if token[0] in "*/%!" and self.starts_line():
            return ParseError(f"expected {what}, not {shown(token)}; a comment starts with \\")
        return ParseError(f"expected {what}, not {shown(self.tokens.word_at(self.at))}")

    def _at_product(self) -> bool:
        """Whether this is `[ 2 x * y ]`, or the operator of `x * y` or `x ^ 2`."""
        if self.peek() == "[":
            opening = self._texts[self.at + 1 : self.at + 5]
            return any("*" in text or "^" in text for text in opening)
        if self.starts_line() or self.starts_line(1) or not self.is_name(-1):
            return False
        return self.peek()[0] == "^" or (self.peek() == "*" and self.is_name(1))

    def in_section(self, *, term_is_due: bool = False) -> bool:
        if self.peek() == END_OF_FILE:
            return False
        return self.headings.find(self.at, term_is_due=term_is_due) is None

    def label(self) -> str:
        if self.peek(1) != ":":
            return ""
        self.at += 2
        return self.peek(-2)

    def relation(self) -> str:
        if self.peek() not in RELATIONS:
            raise self.expected("+, -, <=, >= or =")
        return RELATIONS[self.take()]

    def sign(self) -> float:
        sign = 1.0
        while self.peek() in SIGNS:
            sign = -sign if self.take() == "-" else sign
        return sign

    def at_number(self) -> bool:
        """Whether a number with any signs comes next, and a relation after it."""
        ahead = 0
        while self.peek(ahead) in SIGNS:
            ahead += 1
        token = self.peek(ahead)
        is_infinity = token.lower() in INFINITIES and (
            ahead > 0 or not (self.origin or token in self._draft.columns)
        )
        return (self.is_number(ahead) or is_infinity) and self.peek(ahead + 1) in RELATIONS

    def number(self, what: str = "a number") -> float:
        sign = self.sign()
        if self.peek().lower() in INFINITIES:
            self.at += 1
            return sign * math.inf
        if not self.is_number():
            raise self.expected(what)
        return sign * self._literal()

    def column(self) -> int:
        name = self.peek()
        if not self.is_name():
            raise self.expected("the name of a column")
        is_new = name not in self._draft.columns
        if is_new and not self.origin and name.lower() in ("nan", *INFINITIES):
            raise self.expected("a finite number or a column")
        return self._draft.column(self.take())

    def sum(self) -> tuple[dict[int, float], float]:
        """The coefficients by column, repeats added up, and the constant."""
        terms: dict[int, float] = {}
        constant = 0.0
        while True:
            value = self.sign()
            has_number = self.is_number()
            if has_number:
                value *= self._literal()
                if abs(value) >= INFINITE:
                    cause = f"the coefficient {value:g} is infinite to a solver; scale the model"
                    raise ParseError(cause, self.tokens.lines[self.at - 1])
                if self.peek() == "*" and self.is_name(1):
                    self.at += 1
            if has_number and not (self.is_name() and self._continues_term()):
                constant += value
            else:
                column = self.column()
                terms[column] = terms.get(column, 0.0) + value
            if self.peek() not in SIGNS:
                return terms, constant

    def _continues_term(self) -> bool:
        return self.peek(1) != ":" and self.in_section(term_is_due=True)

    def _literal(self) -> float:
        token, after = self.take(), self.peek()
        goes_on = after[:1] in (",", "/") or (after[:1] == "." and self.is_number())
        if goes_on and not self.starts_line() and not self.origin:
            cause = f"{shown(token + after)} is not a number; write it with one decimal point"
            raise ParseError(cause)
        return value_of(token)
