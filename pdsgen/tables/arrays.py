"""Arrays of binary elements: their extent, valid range and statistics (PDS4 Standards Reference §4A)."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pdsgen.findings import DataPosition, Finding
from pdsgen.findings.finding import plural
from pdsgen.tables import source, values
from pdsgen.tables.explain import outside
from pdsgen.tables.objections import nasa_only
from pdsgen.tables.scan import file_fault
from pdsgen.tables.source import DataSource, open_source

_CODES = {
    "rounded": "error.array.value_out_of_min_max_range",
    **dict.fromkeys(("scaled", "scaled rounded"), "error.array.value_out_of_scaled_min_max_range"),
}


@dataclass(frozen=True, slots=True)
class Array:
    """Limits and constants keep their written form, and speak of stored values."""

    data_type: str
    shape: tuple[int, ...]
    """The last index runs fastest."""
    offset: int = 0
    name: str | None = None
    unit: str | None = None
    valid_minimum: str | None = None
    valid_maximum: str | None = None
    minimum: str | None = None
    """With `maximum`, the Object_Statistics that the label claims."""
    maximum: str | None = None
    constants: tuple[tuple[str, str], ...] = ()
    scaling_factor: str | None = None
    value_offset: str | None = None
    minimum_scaled: str | None = None
    """With `maximum_scaled`, the extremes claimed for stored * scaling_factor + value_offset."""
    maximum_scaled: str | None = None
    bit_mask: int | None = None
    """The bits of an integer element that count in the statistics."""
    description: str | None = None
    axes: tuple[str, ...] = ()
    """The name of each axis, in the order of `shape`, such as ("Line", "Sample")."""
    identifier: str | None = None
    """What other parts of a label call it: the PDS4 local_identifier."""
    kind: str | None = None
    """The PDS4 class, such as Array_2D_Image. By default the plain one for the number of axes."""
    display: tuple[tuple[str, str], ...] = ()
    """How an image is shown: pairs such as ("Line", "Top to Bottom"), ("Sample", "Left to Right")."""

    @property
    def element_bytes(self) -> int:
        """Return the size of an element, or 0 for a type without a fixed size."""
        return next(iter(values.sizes_of(self.data_type)), 0)

    @property
    def length(self) -> int:
        """Return the size of the array in bytes."""
        return math.prod(self.shape) * self.element_bytes


def scan_array(path: Path, array: Array, *, exact: bool = False) -> list[Finding]:
    """Check an array. Its bytes are read only if the label sets limits for them.

    With `exact`, statistics that hold only once values are rounded give a warning.
    """
    path = Path(path)
    try:
        with open_source(path) as file:
            if array.offset + array.length > file.size:
                message = (
                    f"The array needs {plural(array.length, 'byte')} from byte {array.offset:,},"
                    f" but the file has {file.size:,}."
                )
                return [Finding.of("array.extent", path, message, field=array.name)]
            limited = any(limit for _, *limits in _limits(array).values() for limit in limits)
            readable = array.length > 0 and array.offset >= 0
            return _constants(path, array) + (
                _values(path, array, file, exact) if limited and readable else []
            )
    except OSError as error:
        return [file_fault(path, error)]


def _limits(array: Array) -> dict[str, tuple[str, str | None, str | None]]:
    scaled = array.minimum_scaled, array.maximum_scaled
    return {
        "range": ("is outside the valid range", array.valid_minimum, array.valid_maximum),
        "statistics": ("is beyond the extremes that the label states", array.minimum, array.maximum),
        "rounded": ("is within the stated extremes only once it is rounded", array.minimum, array.maximum),
        "scaled": ("scales to {:.15g}, beyond the stated extremes", *scaled),
        "scaled rounded": ("scales to {:.17g}, within the stated extremes only once it is rounded", *scaled),
    }


def _constants(path: Path, array: Array) -> list[Finding]:
    return [
        Finding.of("array.constant", path, f"{name} {reason}.", field=array.name, value=text)
        for name, text in array.constants
        if (reason := values.unfit_constant(array.data_type, text))
    ]


def _values(path: Path, array: Array, file: DataSource, exact: bool) -> list[Finding]:
    import numpy as np

    from pdsgen.tables import elements

    size = array.element_bytes
    step = max(1, source.BLOCK_BYTES // size) * size

    def check(block: tuple[int, bytes]) -> list[tuple[str, int, int, Any]]:
        numbers = elements.decode(np.frombuffer(block[1], np.uint8).reshape(-1, size), array.data_type)
        if array.bit_mask is not None and numbers.dtype.kind in "iu":
            numbers = elements.masked(numbers, array, size, array.bit_mask)
        found = elements.departures(numbers, array, size, exact=exact)
        if array.minimum_scaled or array.maximum_scaled:
            found += elements.scaled_departures(
                numbers, array, size, array.minimum_scaled, array.maximum_scaled, exact=exact
            )
        return [(fault, count, block[0] // size + n, numbers[n : n + 1].copy()) for fault, count, n in found]

    places = range(0, array.length, step)
    blocks = ((at, file.read(array.offset + at, min(step, array.length - at))) for at in places)
    faults: dict[str, tuple[int, int, Any]] = {}
    for _, found in file.map(check, blocks):
        for fault, count, index, value in found:
            before, index, value = faults.get(fault, (0, index, value))
            faults[fault] = before + count, index, value
    return [
        _finding(path, array, fault, count, index, str(value[0]), elements.scaled(value, array)[0].real)
        for fault, (count, index, value) in sorted(faults.items())
    ]


def _finding(
    path: Path, array: Array, fault: str, count: int, index: int, value: str, scaled: float
) -> Finding:
    position: list[int] = []
    for axis in reversed(array.shape):
        index, within = divmod(index, axis)
        position.insert(0, within + 1)
    cause, low, high = _limits(array)[fault]
    rule = "array.value-range" if fault == "range" else "array.value-statistics"
    code = _CODES.get(fault)
    message = f"{value}, at element {position} counting from 1, {cause.format(scaled)}, {outside(low, high)}."
    if fault.endswith("rounded"):
        rule, message = "nasa.statistics", nasa_only(message)
    place = DataPosition(element=f"({', '.join(map(str, position))})")
    return Finding.of(
        rule, path, message, field=array.name, count=count, value=value, nasa_code=code, position=place
    )
