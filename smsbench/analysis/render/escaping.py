"""Text that stays text in Markdown and in LaTeX."""

import re
import unicodedata

from smsbench.analysis.wording import visible

# An underscore inside a word is no emphasis, and names read better without the backslash. The dot
# of www. and the colon of :// would start a link, and a colon before a word may start an emoji.
_MARKDOWN_SPECIAL = re.compile(
    r"[\\`*\[\]<>|&~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.", re.IGNORECASE
)
_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    # Braces stop ligatures, and keep the \\ that ends a line from reading * or [ as its own.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\texttt{\char34}",
    "\N{EN DASH}": r"\textendash{}",
    "\N{MULTIPLICATION SIGN}": r"\ensuremath{\times}",
    "\N{DAGGER}": r"\dag{}",
}
# Grave, acute, circumflex, tilde, diaeresis, ring, caron and cedilla.
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0303\u0308\u030a\u030c\u0327]")


def markdown_text(text: str) -> str:
    r"""
    >>> print(markdown_text("a_b|_c*"))
    a_b\|\_c\*
    """
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", visible(text))


def latex_text(text: str) -> str:
    r"""
    >>> print(latex_text("50%_a--b"))
    50\%\_a-{}-b
    """
    escaped = "".join(_LATEX.get(c, c) for c in visible(text, _pdflatex_knows))
    return re.sub(r"([-,])(?=\1)", r"\1{}", escaped)


def _pdflatex_knows(character: str) -> bool:
    if character.isascii() or character in _LATEX or character in "ßæÆøØłŁœŒ":
        return True
    is_latin = character < "\u0180"
    return is_latin and bool(_ACCENTED.fullmatch(unicodedata.normalize("NFD", character)))
