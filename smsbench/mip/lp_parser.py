"""Parse any LP file in the dialects of CPLEX, Gurobi and Xpress. It defines what smsbench accepts.

To CPLEX `a-1` and `2b` are arithmetic; to Gurobi they are names. A file with such words is parsed
both ways, and the rest of the file decides which its writer meant.
"""

import re

from smsbench.mip.draft import Draft, ParseError, shown, unsupported
from smsbench.mip.lp_origin import Origin, origin_of
from smsbench.mip.lp_sections import Reading, read_sections
from smsbench.mip.lp_tokens import INDEX, SIGNS, Tokens, names_in, tokenize

# What only a program known for it puts into a name: a factor before a letter, or an operator.
ARITHMETIC = re.compile(r"(?:\A|[+-])[\d.]+[A-Za-z]|[*^<>=:]")
_NAME_LIKE = re.compile(r"[+-][\d.]+\Z|\A[\d.]+_")


def parse(data: bytes) -> Draft:
    origin = origin_of(data)
    cut, whole = (tokenize(data, origin, at_spaces=each) for each in (False, True))
    if cut.texts == whole.texts and cut.numbers == whole.numbers:
        return read_sections(cut, origin).draft
    as_sums, as_names = _attempt(cut, origin), _attempt(whole, origin)
    if isinstance(as_names, Reading):
        return _chosen(as_sums, as_names, origin)
    if isinstance(as_sums, ParseError):
        raise as_names if origin or as_names.line > as_sums.line else as_sums
    if origin is Origin.GUROBI and any(
        not whole.names.issuperset(names_in(word)) for word in whole.names if _has_sign(word)
    ):
        raise as_names  # a line typed into the file must not turn Gurobi's names into sums
    return as_sums.draft


def _attempt(tokens: Tokens, origin: Origin | None) -> Reading | ParseError:
    try:
        return read_sections(tokens, origin)
    except ParseError as error:
        return error


def _chosen(as_sums: Reading | ParseError, as_names: Reading, origin: Origin | None) -> Draft:
    doubtful = [word for word in as_names.draft.columns if names_in(word) != [word]]
    # A sum cannot be declared, so a word that is both declared and used is a name.
    doubtful = [word for word in doubtful if word not in as_names.confirmed]
    if not doubtful:
        return as_sums.draft if isinstance(as_sums, Reading) and not origin else as_names.draft
    if origin:
        return _as_its_program_means(as_sums, as_names, doubtful, origin)
    return _as_the_style_suggests(as_sums, as_names, doubtful)


def _as_its_program_means(
    as_sums: Reading | ParseError, as_names: Reading, doubtful: list[str], origin: Origin
) -> Draft:
    """The words are names, unless somebody has since typed arithmetic into the file."""
    columns = as_names.draft.columns
    typed = [w for w in doubtful if (parts := names_in(w)) and all(p in columns for p in parts)]
    if isinstance(as_sums, ParseError):
        if product := next((w for w in typed if re.search(r"\^2|\D\*\D", w)), None):
            raise unsupported(f"quadratic terms such as {shown(product)}", as_names.line(product))
    elif origin is Origin.GUROBI:
        if signed := next((word for word in typed if word[0] in SIGNS), None):
            raise _ambiguous(signed, as_names)
    elif typed == doubtful or (origin is Origin.PULP and any(map(_has_sign, doubtful))):
        _note(as_sums.draft, as_names, doubtful[0], "arithmetic")
        return as_sums.draft
    elif origin is Origin.PULP:
        stems = [part for word in doubtful if ARITHMETIC.match(word) for part in names_in(word)]
        if len(set(stems)) < len(stems):  # `2x` and `3x`
            raise _ambiguous(doubtful[0], as_names)
    if typed:
        _note(as_names.draft, as_names, typed[0], "one name")
    return as_names.draft


def _as_the_style_suggests(
    as_sums: Reading | ParseError, as_names: Reading, doubtful: list[str]
) -> Draft:
    """Arithmetic, unless signs have spaces elsewhere and no piece of these words stands alone."""
    columns, tokens = as_names.draft.columns, as_names.tokens
    is_arithmetic = any(
        ARITHMETIC.search(_outside_brackets(word))
        or word in as_names.only_declared
        or not names_in(word)
        or any(piece in columns for piece in names_in(word))
        for word in doubtful
    )
    if isinstance(as_sums, ParseError):
        if is_arithmetic:
            raise as_sums
    elif is_arithmetic or not _spaces_its_signs(tokens):
        for word in doubtful:
            if _NAME_LIKE.search(word) and not all(piece in columns for piece in names_in(word)):
                _note(as_sums.draft, as_names, word, "arithmetic")
                break
        return as_sums.draft
    elif not (any(map(_NAME_LIKE.search, doubtful)) or _has_a_factor(set(doubtful), tokens)):
        raise _ambiguous(doubtful[0], as_names)
    _note(as_names.draft, as_names, doubtful[0], "one name")
    return as_names.draft


def _outside_brackets(word: str) -> str:
    return re.sub(INDEX, "", word)


def _has_sign(word: str) -> bool:
    return any(sign in _outside_brackets(word) for sign in SIGNS)


def _spaces_its_signs(tokens: Tokens) -> bool:
    return re.search(rb"(?m)^[^\\\n]*?\s[+-]\s", tokens.source) is not None


def _has_a_factor(words: set[str], tokens: Tokens) -> bool:
    """Who spaces signs does not write `3 a-b` or `- a-b` for a sum."""
    texts = tokens.texts
    return any(
        (texts[at - 1] in tokens.numbers or texts[at - 1] == "-") and not tokens.starts_line(at)
        for at in range(1, len(texts))
        if texts[at] in words
    )


def _note(draft: Draft, as_names: Reading, word: str, meaning: str) -> None:
    draft.note(as_names.line(word), f"words such as {word} are read as {meaning}")


def _ambiguous(word: str, as_names: Reading) -> ParseError:
    cause = f"{shown(word)} is one name to Gurobi and arithmetic to CPLEX"
    advice = "put spaces between its parts, or write the model as MPS"
    return ParseError(f"{cause}; {advice}", as_names.line(word))
