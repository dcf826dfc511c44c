"""Fill the templates. Each format escapes every value by default, so none can be forgotten."""

import base64
import functools
from collections.abc import Callable
from typing import Any

import jinja2

from smsbench.analysis.document import Document, Figure, Section, Table
from smsbench.analysis.render.escaping import latex_text, markdown_text
from smsbench.analysis.render.page_fit import pieces, widths
from smsbench.analysis.wording import visible


def html(document: Document) -> str:
    return _html().get_template("report.html.jinja").render(document=document)


def markdown(document: Document) -> str:
    return _markdown().get_template("report.md.jinja").render(document=document)


def markdown_table(table: Table) -> str:
    return _markdown().get_template("table.md.jinja").render(block=table)


def latex(document: Document) -> str:
    return _latex().get_template("report.tex.jinja").render(document=document)


def latex_table(table: Table, section: Section) -> str:
    return _latex().get_template("table.tex.jinja").render(block=table, section=section)


@functools.cache
def _html() -> jinja2.Environment:
    environment = _environment(visible, autoescape=True)
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    return environment


@functools.cache
def _markdown() -> jinja2.Environment:
    return _environment(markdown_text)


@functools.cache
def _latex() -> jinja2.Environment:
    """Jinja's own braces and percent signs would clash with LaTeX's."""
    environment = _environment(
        latex_text,
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
    )
    environment.filters.update(widths=widths, pieces=pieces)
    return environment


def _environment(escape: Callable[[str], str], **options: Any) -> jinja2.Environment:
    # Taking the context keeps Jinja from escaping the template's own text as it compiles.
    @jinja2.pass_context
    def finalize(_context: object, value: object) -> str:
        return escape(str(value))

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("smsbench.analysis.render", "."),
        undefined=jinja2.StrictUndefined,
        finalize=finalize,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    environment.tests["table"] = lambda block: isinstance(block, Table)
    environment.tests["figure"] = lambda block: isinstance(block, Figure)
    return environment
