"""Passing over records that can show nothing new about the types of a table's columns."""

import re
from collections.abc import Collection, Mapping

from pdsgen import limits
from pdsgen.tables.tolerant.clocks import ISO_TIME
from pdsgen.tables.tolerant.layout import FileLayout
from pdsgen.tables.tolerant.numbers import FILL, FILL_FORMS

_MOST_COLUMNS = 500
"""A pattern for more would take longer to compile than it saves."""
_NUMBERS = {
    "ASCII_Real": r"-?+[0-9]++\.[0-9]++(?:[Ee][-+]?+[0-9]++|)",
    "ASCII_Integer": r"-?+[1-9][0-9]{0,16}+|0",
}
_WORDS = r"[A-Za-z][-+. A-Z_a-z]*+(?:[0-9]++(?![-/:])[-+. A-Z_a-z]*+)*"
"""Text that is unlike a number or a time."""


def count_familiar(text: str, layout: FileLayout, types: Mapping[int, Collection[str]]) -> int:
    """Return how many lines there are if all are records, with plain values of their columns' `types` only.

    Otherwise return 0. Marks of missing values are not plain.
    """
    if layout.delimiter == " " or layout.stated_count or not len(types) == layout.width <= _MOST_COLUMNS:
        return 0
    if len(text) > limits.RECORD_BYTES or not text.isascii() or "\0" in text:
        return 0
    mark = re.escape(layout.delimiter)
    end = f"[{mark}\r\n]"
    # A search for marks of missing values costs less than a look at every cell. It misses the first column.
    marked = any(re.search(mark + form + end, text) for form in FILL_FORMS)
    guards = (f"(?!(?:{FILL.pattern}){end})" if marked or not place else "" for place in range(layout.width))
    cells = mark.join(_cell(types[place], mark, guard) for place, guard in enumerate(guards))
    match, count, at = re.compile(f'(?="?[-0-9A-Za-z]){cells}\r?\n').match, 0, 0
    while record := match(text, at):
        count, at = count + 1, record.end()
    return count if at == len(text) else 0


def _cell(types: Collection[str], mark: str, guard: str) -> str:
    """Return a pattern for a cell. No text may match it in two ways, or a wide record could take for ever."""
    if "ASCII_String" in types:
        plain = _WORDS if len(types) == 1 else f'[^{mark}"\r\n]++'
        return f'(?:"{plain}"|{plain}|)'
    forms = [form for data_type, form in _NUMBERS.items() if data_type in types]
    forms += [ISO_TIME] * ("PDS3_Time" in types)
    return f"{guard}(?:{'|'.join(forms)}|)" if forms else ""
