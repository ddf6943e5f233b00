"""The grammars of `values`, for several records at once.

Each lane holds one value. Its bytes are sorted into classes, a bit for each byte, and the grammar is
arithmetic on those bits. A grammar here may refuse a sound value, which only costs time. It must never pass
one that the plain check would refuse, nor give it another meaning.
"""

from collections.abc import Callable
from dataclasses import dataclass

from pdsgen.native.ir import Code, Expression, Struct, Variable
from pdsgen.tables.screen.memory import LANES, MOST, POWERS, ValueSyntax

_SEGMENT = 56
"""Bytes that are classified at once: whole words, and fewer than the bits of a lane."""
_FLAGS_TO_BITS = 0x0102040810204080
"""Multiplying by this gathers the low bit of each byte into the top byte."""
_MONTH_EXCESS = sum(
    days - 28 << 2 * m for m, days in enumerate((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), 1)
)
"""Two bits for each month: its days beyond 28."""

ByteClass = Callable[[Expression], Expression]


def _digit(byte: Expression) -> Expression:
    return byte.between(ord("0"), ord("9"))


def _hexadecimal(byte: Expression) -> Expression:
    """Return the value of a hexadecimal digit, or 16 if the byte is none."""
    letter = byte | 0x20
    return _digit(byte).choose(
        byte & 15, letter.between(ord("a"), ord("f")).choose(letter - ord("a") + 10, 16)
    )


def _is(letter: str) -> ByteClass:
    return lambda byte: byte == ord(letter)


def _below(count: Expression) -> Expression:
    """Return a mask of so many low bits."""
    return ~(count.code.constant(-1) << count)


def _single(bits: Expression) -> Expression:
    """Return whether at most one bit is set."""
    return (bits & (bits - 1)) == 0


class LaneText:
    """Up to _SEGMENT bytes in each lane, fetched once into scratch memory."""

    def __init__(self, job: Struct, start: Expression, size: Expression, *classes: ByteClass) -> None:
        self._code, self._words = start.code, job["words"]
        self._size = size.least(_SEGMENT)
        self.inside = _below(self._size)
        address = job["data"] + start
        self.first_classes = self._classify(lambda at: self._fetch(address, at), classes)

    def word(self, at: Expression | int) -> Expression:
        return (self._words + at * LANES).load("i64", LANES)

    def classes(self, *classes: ByteClass) -> list[Expression]:
        return self._classify(self.word, classes)

    def number(self, digits: Expression, base: Expression | None = None) -> Expression:
        """Return the integer that the chosen digits spell, whatever lies between them."""
        code = self._code
        total, at = code.variable(0, LANES), code.variable(0)
        with code.loop():
            chosen = (digits >> at).cast("trunc", "i8").view("i1")
            letters = self.word(at).view("i8")
            value = chosen.choose(letters & 15 if base is None else _hexadecimal(letters), 0)
            scale = chosen.choose(10 if base is None else base, 1, "i8")
            for element, half in (("i16", 8), ("i32", 16), ("i64", 32)):
                value, scale, low = value.view(element), scale.view(element), (1 << half) - 1
                value = (value & low) * (scale >> half) + (value >> half)
                scale = (scale & low) * (scale >> half)
            total.set(total * scale + value)
            at.set(at + 8)
            code.require((self._size > at).any())
        return total.now()

    def _fetch(self, address: Expression, at: Expression) -> Expression:
        word = (address + self._size.least(at)).load()
        (self._words + at * LANES).store(word)
        return word

    def _classify(
        self, word_at: Callable[[Expression], Expression], classes: tuple[ByteClass, ...]
    ) -> list[Expression]:
        code = self._code
        found, at = [code.variable(0, LANES) for _ in classes], code.variable(0)
        with code.loop():
            letters = word_at(at).view("i8")
            for bits, belongs in zip(found, classes, strict=True):
                flags = belongs(letters).choose(1, 0, "i8").view("i64")
                bits.set(bits | flags * _FLAGS_TO_BITS >> 56 << at)
            at.set(at + 8)
            code.require((self._size > at).any())
        return [bits & self.inside for bits in found]


@dataclass
class Reading:
    """What is known of the value in each lane."""

    start: Variable
    """With `size`, the value without quotes and padding."""
    size: Variable
    width: Variable
    """With padding, without quotes."""
    marks: Variable
    """Bits, named below."""
    key: Variable
    """An integer that orders as the values do."""
    decimals: Variable

    SOUND, QUOTED, SIGNED, POINT, EXPONENT, SCIENTIFIC, DOY, YMD, NEGATIVE = (1 << n for n in range(9))
    TWO_QUOTES, MORE_QUOTES = 1 << 9, 1 << 10

    @classmethod
    def of(cls, code: Code, start: Expression, size: Expression) -> "Reading":
        return cls(*(code.variable(initial, LANES) for initial in (start, size, size, 0, 0, 0)))

    def has(self, mark: int) -> Expression:
        return (self.marks & mark) != 0

    def mark(self, mark: int, where: Expression) -> None:
        self.marks.set(where.choose(self.marks | mark, self.marks))


def trim(job: Struct, reading: Reading) -> Expression:
    """Drop padding and enclosing quotes. Gives the lanes that hold plain ASCII text with no other quote."""
    code, start, size = reading.start.code, reading.start.now(), reading.size.now()
    first, opening = code.variable(size), code.variable(size)
    last, closing, quotes, foreign = (code.variable(0, LANES) for _ in range(4))
    at, least = code.variable(0), job["least byte"].cast("trunc", "i8")
    with code.loop():
        classes = _is(" "), _is('"'), lambda byte: byte < least
        text = LaneText(job, start + size.least(at), (size - at).most(0), *classes)
        space, quote, high = text.first_classes
        quotes.set(quotes + quote.ones())
        quote &= -job["delimited"]
        for bits, low, top in ((text.inside & ~space & ~quote, first, last), (quote, opening, closing)):
            low.set((bits != 0).choose(low.least(bits.lowest() + at), low))
            top.set((bits != 0).choose(bits.highest() + at, top))
        foreign.set(foreign | high)
        at.set(at + _SEGMENT)
        code.require((size > at).any())
    reading.mark(Reading.TWO_QUOTES, quotes == 2)
    reading.mark(Reading.MORE_QUOTES, quotes > 2)
    quotes.set(quotes & -job["delimited"])  # In a fixed-width value a quote is a character like any other.
    quoted = (quotes == 2) & (opening < first) & (closing > last)
    reading.start.set(start + first)
    reading.size.set((last - first).most(0))
    reading.width.set(quoted.choose(closing - opening - 2, size))
    reading.mark(Reading.QUOTED, quoted)
    return (quoted | (quotes == 0)) & (foreign == 0)


def read_boolean(job: Struct, reading: Reading) -> None:
    word = (job["data"] + reading.start).load() & _below(reading.size.least(7) * 8)
    one, true, zero, false = (
        (word == int.from_bytes(text, "little")) & (reading.size == len(text))
        for text in (b"1", b"true", b"0", b"false")
    )
    reading.key.set((one | true).wide())
    reading.mark(Reading.SOUND, one | true | zero | false)


def read_based(job: Struct, column: Struct, reading: Reading) -> None:
    base = column["base"].cast("trunc", "i8")
    text = LaneText(job, reading.start.now(), reading.size.now(), lambda byte: _hexadecimal(byte) < base)
    digits = text.first_classes[0]
    reading.key.set(text.number(digits, base))
    reading.mark(
        Reading.SOUND, (digits == text.inside) & (reading.size <= (column["base"] == 2).choose(_SEGMENT, 15))
    )


def read_number(job: Struct, column: Struct, reading: Reading) -> None:
    code, grammar = reading.start.code, column["grammar"]
    text = LaneText(job, reading.start.now(), reading.size.now(), _digit, _is("."), _is("-"))
    digits, point, minus = text.first_classes
    signs, letter, power = code.variable(minus), code.variable(0, LANES), code.variable(0, LANES)
    with code.when(((digits | point | minus) != text.inside).any()):
        plus, e = text.classes(_is("+"), lambda byte: (byte | 0x20) == ord("e"))
        signs.set(minus | plus)
        after = digits & -e
        usable = _single(e) & after.ones().between(1, 4) & ((point & -e) == 0)
        letter.set(usable.choose(e, 0))
        size = text.number(after)
        power.set(((minus & e << 1) != 0).choose(-size, size))
    mantissa = digits & (letter - 1)
    figures, decimals = code.variable(mantissa.ones()), (mantissa & -point).ones()
    sound = (digits | point | letter | signs & (letter << 1 | 1)) == text.inside
    sound &= _single(point) & (mantissa != 0) & (reading.size <= _SEGMENT)
    reading.mark(Reading.SIGNED, (signs & 1) != 0)
    reading.mark(Reading.POINT, point != 0)
    reading.mark(Reading.EXPONENT, letter != 0)
    reading.mark(Reading.SCIENTIFIC, (letter != 0) & (figures - decimals == 1))
    reading.decimals.set(decimals)
    with code.when((figures > 19).any()):
        significant = mantissa & ~text.classes(_is("0"))[0]
        figures.set((mantissa & (significant | -significant)).ones())
    magnitude = code.variable(text.number(mantissa))
    fits = code.variable(figures <= 19)
    with code.when(grammar != ValueSyntax.REAL):
        forbidden = point | letter | (grammar == ValueSyntax.UNSIGNED).choose(signs, 0)
        fits.set(fits & (forbidden == 0) & magnitude.between(0, MOST - 1))
    with code.when(grammar == ValueSyntax.REAL):
        _scale(job, magnitude, power - decimals, fits)
    reading.mark(Reading.NEGATIVE, (minus & 1) != 0)  # The key of -0.0 is that of 0.0.
    reading.key.set(((minus & 1) != 0).choose(-magnitude, magnitude))
    reading.mark(Reading.SOUND, sound & fits)


def _scale(job: Struct, magnitude: Variable, power: Expression, fits: Variable) -> None:
    """Turn digits and a power of ten into the bits of the nearest double, which order as the doubles do."""
    code, digits = power.code, magnitude.now()
    easy = digits.between(0, 2**51) & power.between(-15, 0)
    hard = (~easy).any()
    with code.when(~hard):
        # Both numbers are exact as doubles, so one division rounds correctly.
        divisor = code.constant(1.0, "double", LANES)
        for bit in (1, 2, 4, 8):
            divisor = ((-power & bit) != 0).choose(divisor * 10.0**bit, divisor)
        # Digits set into the mantissa of 2**52 need no conversion, which some processors lack for vectors.
        exact = (digits | 0x4330 << 48).view("double") - 2.0**52
        magnitude.set((exact / divisor).view("i64"))
    with code.when(hard):
        # A product in twice the precision; it is trusted only if its error cannot change the rounding.
        tabled = power.between(-POWERS, POWERS)
        entry = job["powers"] + (tabled.choose(power, 0) + POWERS) * 16
        ten, ten_rest = entry.load("double"), (entry + 8).load("double")
        upper, lower = (
            (digits & -(2**32)).cast("uitofp", "double"),
            (digits & 2**32 - 1).cast("uitofp", "double"),
        )
        head = upper + lower
        rest = lower - (head - upper)
        product = head * ten
        tail = head.call("fma", ten, -product) + (head * ten_rest + rest * ten)
        doubt = product * 2.0**-95
        nearest = product + (tail + doubt)
        fits.set(fits & tabled & (nearest == product + (tail - doubt)))
        magnitude.set(nearest.view("i64"))


def _pattern(word: Expression, template: str) -> Expression:
    """Return whether the first bytes follow a template, in which 0 stands for any digit."""
    code = word.code
    expected = int.from_bytes(template.encode(), "little")
    leeway = sum((9 if c == "0" else 0) << 8 * n for n, c in enumerate(template))
    differences = ((word ^ expected) & (1 << 8 * len(template)) - 1).view("i8")
    return differences.call("usub.sat", code.constant(leeway, "i64", LANES).view("i8")).view("i64") == 0


def _figures(word: Expression, first: int, count: int) -> Expression:
    total = word >> 8 * first & 15
    for place in range(first + 1, first + count):
        total = total * 10 + (word >> 8 * place & 15)
    return total


def read_time(job: Struct, column: Struct, reading: Reading) -> None:
    """Read whole dates of 1901 to 2099, and clocks without a leap second, as nanoseconds."""
    address, size = job["data"] + reading.start, reading.size.now()
    allows_doy, allows_ymd = column["allows doy"] != 0, column["allows ymd"] != 0
    dated = allows_doy | allows_ymd
    opening, onward = address.load(), (address + 8).load()
    doy = _pattern(opening, "0000-000") & allows_doy
    ymd = _pattern(opening, "0000-00-") & _pattern(onward, "00") & allows_ymd
    days, on_calendar = _days(opening, onward, ymd)
    zulu = (((address + (size - 1).most(0)).load()) & 255) == ord("Z")
    size -= zulu.wide()
    date_size = ymd.choose(10, 8)
    clock_at = dated.choose(date_size + 1, 0)
    clocked = size >= clock_at + 8
    clock = (address + clock_at).load()
    hour, minute, second = (_figures(clock, place, 2) for place in (0, 3, 6))
    joined = ((ymd.choose(onward >> 16, onward) & 255) == ord("T")) | ~dated
    nanoseconds, fraction_sound = _fraction(job, reading.start + clock_at + 8, (size - clock_at - 8).most(0))
    timed = (
        _pattern(clock, "00:00:00") & (hour < 24) & (minute < 60) & (second < 60) & joined & fraction_sound
    )
    sound = clocked.choose(timed & (column["allows clock"] != 0), (size == date_size) & dated)
    sound &= (((doy | ymd) & on_calendar) | ~dated) & (zulu | (column["needs zulu"] == 0))
    seconds = dated.choose(days, 0) * 86_400 + clocked.choose(hour * 3600 + minute * 60 + second, 0)
    reading.key.set(seconds * 10**9 + nanoseconds)
    reading.mark(Reading.SOUND, sound)
    reading.mark(Reading.DOY, doy)
    reading.mark(Reading.YMD, ymd)


def _days(opening: Expression, onward: Expression, ymd: Expression) -> tuple[Expression, Expression]:
    """Return the days from 1970, and whether the date exists. Every fourth year is taken to be leap."""
    year, month, day = _figures(opening, 0, 4), _figures(opening, 5, 2), _figures(onward, 0, 2)
    leap = ((year & 3) == 0).wide()
    length = (
        (opening.code.constant(_MONTH_EXCESS) >> (month & 15) * 2 & 3) + (month == 2).choose(leap, 0) + 28
    )
    # From March on, the days before a month lie on a line of slope 979/32.
    before = (month > 2).choose((month * 979 - 2919 >> 5) + leap + 59, (month - 1) * 31)
    ordinal = ymd.choose(before + day, _figures(opening, 5, 3))
    exists = (~ymd | (month.between(1, 12) & (day >= 1) & (day <= length))) & (ordinal >= 1)
    exists &= (ordinal <= leap + 365) & year.between(1901, 2099)
    return (year - 1970) * 365 + (year - 1901 >> 2) + ordinal - 18, exists


def _fraction(job: Struct, start: Expression, size: Expression) -> tuple[Expression, Expression]:
    """Read the fraction of a second: nothing, or a point and up to nine digits."""
    text = LaneText(job, start, size, _digit)
    digits = text.first_classes[0]
    pointed = ((text.word(0) & 255) == ord(".")) & (digits == text.inside - 1) & size.between(2, 10)
    nanoseconds = text.number(digits)
    for bit in (1, 2, 4, 8):
        nanoseconds = (((-size + 10) & bit) != 0).choose(nanoseconds * 10**bit, nanoseconds)
    return nanoseconds, pointed | (size == 0)
