"""The screen's shortcut for short, plain values: one cell in all the rows of a batch, a letter at a time.

Most values of most tables are a word or a decimal number of a few letters. With a byte for each row, one
instruction serves the whole batch. The shortcut takes a batch only if its rows all get the same verdict.
Otherwise it changes no count, and leaves the batch to `lanes`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from pdsgen.native.ir import Code, Expression, Struct
from pdsgen.tables.screen.memory import BATCH, EDGE_STRIDE, MOST, ValueSyntax
from pdsgen.tables.screen.records import witness

LONGEST = 15
"""So many digits are exact as a double."""
_STEP = 8
"""Letters that are fetched at once."""
_HALF = BATCH // 2
_BOUNDS = ("range", "statistics")


@dataclass
class _Batch:
    code: Code
    job: Struct
    column: Struct
    edges: Expression
    """The address of a 32-bit offset for each row. A value starts `offset` bytes after its own."""
    offset: Expression
    size: Expression
    """Of each value, with its quotes and padding."""

    def span(self, row: Expression | int) -> tuple[Expression, Expression]:
        start = (self.edges + row * 4).load("i32").wide() + self.offset
        return start, start + self.size.lane(row).wide()


class _Values:
    """What is known of the value in each row. All but `numbers` are bytes."""

    def __init__(self, code: Code) -> None:
        self.sound = code.variable(0, element="i1")
        self.trimmed, self.quotes, self.decimals = (code.variable(0, BATCH, "i8") for _ in range(3))
        self.numbers = code.variable(0.0, BATCH, "double")
        """NaN where a number is empty."""


def take_batch(code: Code, job: Struct, number: Expression, cell: Struct, column: Struct) -> Expression:
    """Tally one cell of a full batch, if the shortcut applies. Gives whether it did."""
    taken = code.variable(0, element="i1")
    with code.block():
        # A column that has failed several times in a row is not tried for as many batches.
        column["pause"] -= 1
        code.require(column["pause"] < 0)
        column["pause"] = column["failures"]
        column["failures"] += 1
        batch, values = _locate(code, job, cell, column), _Values(code)
        with code.when(column["grammar"] == ValueSyntax.TEXT):
            _read_texts(batch, values)
        with code.when(column["grammar"] != ValueSyntax.TEXT):
            _read_numbers(batch, values)
        code.require(values.sound & _fit(batch, values))
        present = (values.trimmed != 0).bits()
        uniform = code.variable(1, element="i1")
        with code.when(present != 0):
            uniform.set(_judge(batch, values.numbers.now(), present))
        code.require(uniform)
        with code.when(job["statistics"] != 0):
            _statistics(batch, values, present)
        with code.when(job["kept"] != 0):
            _keep(batch, values, number)
        column["pause"] = column["failures"] = 0
        taken.set(1)
    return taken.now()


def _locate(code: Code, job: Struct, cell: Struct, column: Struct) -> _Batch:
    delimited = job["delimited"] != 0
    edges = job["edges"] + delimited.choose(cell["start"] * EDGE_STRIDE, 0)
    size = code.variable(cell["length"].cast("trunc", "i32"), BATCH)
    with code.when(delimited):
        size.set((edges + EDGE_STRIDE).load("i32", BATCH) - edges.load("i32", BATCH) - 1)
    code.require((size.reduce("umax")).between(0, LONGEST))
    return _Batch(code, job, column, edges, delimited.choose(0, cell["start"]), size.cast("trunc", "i8"))


def _letters(batch: _Batch, at: Expression) -> Iterator[Expression]:
    """Yield _STEP vectors, each with one letter of every row, from `at` on. Beyond a value they hold 0."""
    origin = batch.job["data"] + batch.offset + at
    rows = [(origin + (batch.edges + 4 * row).load("i32").wide()).load("i8", 16) for row in range(BATCH)]
    groups = [[rows[row].shuffle(rows[row + _HALF], range(BATCH))] for row in range(_HALF)]
    for unit in (1, 2, 4, 8):
        halves = (False,) if unit == 1 else (False, True)
        groups = [
            [a.zipped(b, upper, unit) for a, b in zip(left, right, strict=True) for upper in halves]
            for left, right in zip(groups[::2], groups[1::2], strict=True)
        ]
    left_over = batch.size - at.cast("trunc", "i8")
    for place, letters in enumerate(groups[0]):
        yield (left_over > place).choose(letters, 0)


def _count(counter: Expression, where: Expression) -> Expression:
    return counter - where.cast("sext", "i8")


def _read_texts(batch: _Batch, values: _Values) -> None:
    """Read printable ASCII without a backslash, with no quotes or with one at each very end."""
    code, size = batch.code, batch.size
    plain, quotes, outer, first, last = (code.variable(0, BATCH, "i8") for _ in range(5))
    at = code.variable(0)
    with code.loop():
        for step, letter in enumerate(_letters(batch, at.now())):
            place = (at + step).cast("trunc", "i8")
            quote = letter == ord('"')
            filled = (letter > ord(" ")) & ~quote
            plain.set(_count(plain, (letter >= ord(" ")) & (letter != ord("\\"))))
            quotes.set(_count(quotes, quote))
            outer.set(_count(outer, quote & ((size == place + 1) | (place == 0))))
            last.set(filled.choose(place + 1, last))
            first.set(_count(first, last == 0))
        at.set(at + _STEP)
        code.require((size > at.cast("trunc", "i8")).any())
    enclosed = (quotes == 2) & (outer == 2) & (batch.job["delimited"] != 0)
    values.sound.set(((plain == size) & (enclosed | (quotes == 0))).all())
    values.trimmed.set((last - first).most(0))
    values.quotes.set(quotes)


def _read_numbers(batch: _Batch, values: _Values) -> None:
    """Read spaces, then perhaps a minus sign, then digits with at most one point.

    The digits before the point move one place on, over it. All then spell one integer, which is divided
    by a power of ten. Both are exact as doubles, so the quotient is rounded correctly.
    """
    code, column, size = batch.code, batch.column, batch.size
    spaces, minus, figures, points, before, previous = (code.variable(0, BATCH, "i8") for _ in range(6))
    upper, lower = code.variable(0, BATCH, "i32"), code.variable(0, BATCH, "i32")
    at = code.variable(0)
    with code.loop():
        leading, digits = spaces == at.cast("trunc", "i8"), []
        for letter in _letters(batch, at.now()):
            figure = letter.between(ord("0"), ord("9"))
            digit = figure.choose(letter - ord("0"), 0)
            digits.append((points == 0).choose(previous, digit))
            previous.set(digit)
            figures.set(_count(figures, figure))
            points.set(_count(points, letter == ord(".")))
            before.set(_count(before, points == 0))
            minus.set(_count(minus, leading & (letter == ord("-"))))
            leading &= letter == ord(" ")
            spaces.set(_count(spaces, leading))
        upper.set(lower)
        lower.set(_spelt(digits))
        at.set(at + _STEP)
        code.require((_count(size, points == 0) > at.cast("trunc", "i8")).any())
    whole = before.least(size)
    pointed = (column["grammar"] == ValueSyntax.REAL) & (column["specifier"] != ord("d"))
    signed = column["grammar"] != ValueSyntax.UNSIGNED
    sound = (spaces + minus + figures + points == size) & ((figures != 0) | (size == 0))
    sound &= (points <= pointed.cast("zext", "i8")) & (minus <= signed.cast("zext", "i8"))
    values.sound.set(sound.all())
    values.trimmed.set(size - spaces)
    values.decimals.set((size - whole - 1).most(0))
    power = -whole + (at - 1).cast("trunc", "i8")
    sign = (minus != 0).choose(-1, (size != 0).cast("zext", "i8"))
    ones = ((power & 1) != 0).choose(sign.cast("sext", "i16") * 10, sign.cast("sext", "i16"))
    thousands = ((power & 2) != 0).choose(ones * 100, ones).cast("sext", "i32")
    divisor = code.variable(((power & 4) != 0).choose(thousands * 10**4, thousands).cast("sitofp", "double"))
    total = code.variable(lower.cast("sitofp", "double"))
    with code.when(at > _STEP):
        total.set(upper.cast("sitofp", "double") * 1e8 + total)
        divisor.set(((power & 8) != 0).choose(divisor * 1e8, divisor))
    values.numbers.set(total / divisor)


def _spelt(digits: list[Expression]) -> Expression:
    """Return the number that eight digits spell in each row."""
    # No pair of digits overflows its byte, so they can be multiplied as 16-bit numbers.
    parts = [(a.view("i16") * 10).view("i8") + b for a, b in zip(digits[::2], digits[1::2], strict=True)]
    for element, scale in (("i16", 10**2), ("i32", 10**4)):
        parts = [
            a.cast("zext", element) * scale + b.cast("zext", element)
            for a, b in zip(parts[::2], parts[1::2], strict=True)
        ]
    return parts[0]


def _fit(batch: _Batch, values: _Values) -> Expression:
    """Return whether every value keeps to the width and format of its field."""
    column = batch.column

    def beyond(sizes: Expression, limit: Expression) -> Expression:
        return sizes > limit.least(LONGEST).most(-1).cast("trunc", "i8")

    unformatted = column["specifier"] == 0
    width = (column["grammar"] == ValueSyntax.TEXT).choose(batch.size - values.quotes, values.trimmed)
    return ~(
        beyond(width, column["greatest width"])
        | beyond(values.trimmed, unformatted.choose(MOST, column["format size"]))
        | beyond(values.decimals, unformatted.choose(MOST, column["precision"]))
    ).any()


def _judge(batch: _Batch, numbers: Expression, present: Expression) -> Expression:
    """Tally limits and extremes. Gives False instead if a limit or a constant lies among the numbers."""
    code, column = batch.code, batch.column
    least, greatest = _extreme(numbers, 1), _extreme(numbers, -1)
    low, high = _key(column, least), _key(column, greatest)
    uniform, outside = code.variable(1, element="i1"), {}
    for name in _BOUNDS:
        floor, ceiling = column[f"{name} low"], column[f"{name} high"]
        outside[name] = (high < floor) | (low > ceiling)
        uniform.set(uniform & (outside[name] | ((low >= floor) & (high <= ceiling))))
    with code.counting(column["constant count"]) as n:
        constant = (column.at("constant 0") + n * 8).load()
        uniform.set(uniform & ((constant < low) | (constant > high)))
    for name in _BOUNDS:
        with code.when(uniform & outside[name]):
            column[name] += present.ones()
            witness(column, name, *batch.span(present.lowest()))
    with code.when(uniform & (column["extremes"] != 0)):
        for name, key, number in (("low", low, least), ("high", ~high, greatest)):
            with code.when(key < column[name]):
                column[name], column[f"{name} start"] = key, MOST
            # Of equals the earliest is kept, and a repeated field's cells do not come in the file's order.
            with code.when((key == column[name]) & (batch.span(0)[0] < column[f"{name} start"])):
                witness(column, name, *batch.span((numbers == number).bits().lowest()))
    return uniform.now()


def _extreme(numbers: Expression, sign: int) -> Expression:
    """Return the least number that is not NaN, or with the sign -1 the greatest."""

    def better(a: Expression, b: Expression) -> Expression:
        return (a < b if sign > 0 else a > b).choose(a, b)

    best = numbers.code.constant(sign * float("inf"), "double", 4)
    for first in range(0, BATCH, 4):
        best = better(numbers.shuffle(numbers, range(first, first + 4)), best)
    best = better(best.shuffle(best, (0, 1)), best.shuffle(best, (2, 3)))
    return better(best.lane(0), best.lane(1))


def _key(column: Struct, number: Expression) -> Expression:
    """Return the integer that `lanes` orders this number by."""
    bits = number.view("i64")
    real = (bits < 0).choose(-(bits & MOST), bits)
    return (column["grammar"] == ValueSyntax.REAL).choose(real, number.cast("fptosi", "i64"))


def _statistics(batch: _Batch, values: _Values, present: Expression) -> None:
    column = batch.column
    column["values"] += present.ones()
    column["quoted"] += (values.quotes != 0).count()
    column["padded"] += (values.trimmed + values.quotes != batch.size).count()
    column["widest"] = column["widest"].most((batch.size - values.quotes).reduce("umax").wide())
    column["decimals"] = column["decimals"].most(values.decimals.reduce("umax").wide())
    with batch.code.when(present != 0):
        # Less one, an empty value wraps round to the greatest size.
        column["narrowest"] = column["narrowest"].least((values.trimmed - 1).reduce("umin").wide() + 1)


def _keep(batch: _Batch, values: _Values, number: Expression) -> None:
    job, present = batch.job, values.trimmed != 0
    numbers = present.choose(values.numbers, 0.0)
    slots = batch.code.variable(numbers.view("i64"))
    with batch.code.when(batch.column["grammar"] != ValueSyntax.REAL):
        slots.set(numbers.cast("fptosi", "i64"))
    (job["kept"] + (number * job["kept stride"] + job["records"]) * 8).store(present.choose(slots, MOST))
