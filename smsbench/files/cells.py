"""Values as cells of a CSV file that a spreadsheet opens safely."""

# A spreadsheet runs a cell that starts with one of these. An apostrophe in front keeps it text.
_ESCAPED_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def cell(column: str, value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        number = round(float(value), 6) if column.endswith("_s") else float(value)
        return repr(number + 0.0).removesuffix(".0")
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_ESCAPED_STARTS) else str(value)
    return str(value)


def unescaped(text: str) -> str:
    """The text that `cell` was given."""
    starts = (*_ESCAPED_STARTS, "\n")  # a reader may have changed the line ends
    return text[1:] if text.startswith("'") and text[1:].startswith(starts) else text
