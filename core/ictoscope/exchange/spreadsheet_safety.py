"""Keeping text in a table from being run as a spreadsheet's formula."""

import re

_FORMULA = r"[\s']*[=+\-@]|'*[\t\r]"


def guarded(cell: str) -> str:
    """A cell that no spreadsheet takes for a formula. `unguarded` gives back any text exactly."""
    return f"'{cell}" if re.match(_FORMULA, cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if re.match(f"'(?:{_FORMULA})", cell) else cell
