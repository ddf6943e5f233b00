"""Just enough of a language to write LLVM IR as Python expressions.

An Expression stands for a number, or a vector of them, in the code being written. Operators add instructions,
and mix scalars with vectors as numpy does. Integers are 64 bits wide and compare as signed; `>>` shifts in
zeros.
"""

import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import TypeAlias

Operand: TypeAlias = "Expression | int | float"
_BITS = {"i1": 1, "i8": 8, "i16": 16, "i32": 32, "i64": 64, "double": 64}
_ON_REALS = {
    **{"add": "fadd", "sub": "fsub", "mul": "fmul", "udiv": "fdiv"},
    **{"icmp eq": "fcmp oeq", "icmp slt": "fcmp olt", "icmp sgt": "fcmp ogt"},
}


class Expression:
    def __init__(self, code: "Code", name: str, element: str, lanes: int = 0) -> None:
        self.code, self._name, self.element, self.lanes = code, name, element, lanes

    @property
    def name(self) -> str:
        return self._name

    @property
    def type(self) -> str:
        return _type(self.element, self.lanes)

    def __str__(self) -> str:
        return f"{self.type} {self.name}"

    def __bool__(self) -> bool:
        raise TypeError("a Expression is not known until the code runs")

    def _apply(self, operation: str, other: Operand) -> "Expression":
        a, b = self.code.alike(self, other)
        element = "i1" if "cmp" in operation else a.element
        operation = _ON_REALS[operation] if a.element == "double" else operation
        return self.code.emit(f"{operation} {a}, {b.name}", element, a.lanes)

    def __add__(self, other: Operand) -> "Expression":
        return self._apply("add", other)

    def __sub__(self, other: Operand) -> "Expression":
        return self._apply("sub", other)

    def __mul__(self, other: Operand) -> "Expression":
        return self._apply("mul", other)

    def __truediv__(self, other: Operand) -> "Expression":
        return self._apply("udiv", other)

    def __and__(self, other: Operand) -> "Expression":
        return self._apply("and", other)

    def __or__(self, other: Operand) -> "Expression":
        return self._apply("or", other)

    def __xor__(self, other: Operand) -> "Expression":
        return self._apply("xor", other)

    def __lshift__(self, other: Operand) -> "Expression":
        return self._apply("shl", other)

    def __rshift__(self, other: Operand) -> "Expression":
        return self._apply("lshr", other)

    def __eq__(self, other: Operand) -> "Expression":  # type: ignore[override]
        return self._apply("icmp eq", other)

    def __ne__(self, other: Operand) -> "Expression":  # type: ignore[override]
        return self._apply("icmp ne", other)

    def __lt__(self, other: Operand) -> "Expression":
        return self._apply("icmp slt", other)

    def __le__(self, other: Operand) -> "Expression":
        return self._apply("icmp sle", other)

    def __gt__(self, other: Operand) -> "Expression":
        return self._apply("icmp sgt", other)

    def __ge__(self, other: Operand) -> "Expression":
        return self._apply("icmp sge", other)

    def __invert__(self) -> "Expression":
        return self ^ -1

    def __neg__(self) -> "Expression":
        return self * -1

    def between(self, low: int, high: int) -> "Expression":
        return (self - low)._apply("icmp ule", high - low)

    def choose(self, yes: Operand, no: Operand, element: str = "i64") -> "Expression":
        """Select `yes` where this condition holds, and `no` elsewhere."""
        first = (
            yes
            if isinstance(yes, Expression) or isinstance(no, Expression)
            else self.code.constant(yes, element)
        )
        a, b = self.code.alike(first, no, lanes=self.lanes)
        return self.code.emit(f"select {self}, {a}, {b}", a.element, a.lanes)

    def cast(self, operation: str, element: str) -> "Expression":
        return self.code.emit(f"{operation} {self} to {_type(element, self.lanes)}", element, self.lanes)

    def wide(self) -> "Expression":
        return self if self.element == "i64" else self.cast("zext", "i64")

    def view(self, element: str) -> "Expression":
        """Reinterpret the bits as elements of another type."""
        lanes = max(self.lanes, 1) * _BITS[self.element] // _BITS[element]
        lanes = 0 if lanes == 1 else lanes
        return self.code.emit(f"bitcast {self} to {_type(element, lanes)}", element, lanes)

    def call(self, intrinsic: str, *others: Operand, flag: str = "") -> "Expression":
        arguments = self.code.alike(self, *others)
        return self.code.intrinsic(intrinsic, arguments, arguments[0].lanes, flag)

    def least(self, other: Operand) -> "Expression":
        return self.call("smin", other)

    def most(self, other: Operand) -> "Expression":
        return self.call("smax", other)

    def ones(self) -> "Expression":
        return self.call("ctpop")

    def lowest(self) -> "Expression":
        """Return the place of the lowest bit that is set, or 64 if none is."""
        return self.call("cttz", flag="i1 false")

    def highest(self) -> "Expression":
        """Return the place above the highest bit that is set, or 0 if none is."""
        return -self.call("ctlz", flag="i1 false") + 64

    def bits(self) -> "Expression":
        """Pack a vector of conditions into the bits of one integer."""
        return self.view(f"i{self.lanes}").wide()

    def any(self) -> "Expression":
        return self.bits() != 0

    def all(self) -> "Expression":
        return self.bits() == (1 << self.lanes) - 1

    def count(self) -> "Expression":
        return self.bits().ones()

    def reduce(self, operation: str) -> "Expression":
        return self.code.intrinsic(f"vector.reduce.{operation}", [self], 0)

    def lane(self, index: Operand) -> "Expression":
        return self.code.emit(f"extractelement {self}, {self.code.value(index)}", self.element)

    def shuffle(self, other: "Expression", order: Sequence[int]) -> "Expression":
        """Pick lanes by number, counting on from this vector into the other."""
        picked = f"{_type('i32', len(order))} <{', '.join(f'i32 {n}' for n in order)}>"
        return self.code.emit(f"shufflevector {self}, {other}, {picked}", self.element, len(order))

    def zipped(self, other: "Expression", upper: bool, unit: int = 1) -> "Expression":
        """Interleave units of so many lanes from the lower or upper half of each 16 bytes, in one step."""
        part = 128 // _BITS[self.element]
        starts = [first + at for first in range(0, self.lanes, part) for at in range(0, part // 2, unit)]
        order = [start + source + n for start in starts for source in (0, self.lanes) for n in range(unit)]
        return self.shuffle(other, [n + upper * part // 2 for n in order])

    def load(self, element: str = "i64", lanes: int = 0) -> "Expression":
        """Load what lies at this address. A vector of addresses gives one element from each."""
        pointer = self.cast("inttoptr", "ptr")
        if not self.lanes:
            return self.code.emit(f"load {_type(element, lanes)}, {pointer}, align 1", element, lanes)
        result, every = _type(element, self.lanes), _type("i1", self.lanes)
        name = f"@llvm.masked.gather.{_suffix(element, self.lanes)}.v{self.lanes}p0"
        self.code.declarations.add(f"declare {result} {name}({pointer.type}, i32, {every}, {result})")
        arguments = f"{pointer}, i32 1, {every} splat (i1 true), {result} poison"
        return self.code.emit(f"call {result} {name}({arguments})", element, self.lanes)

    def store(self, value: Operand) -> None:
        self.code.lines.append(f"store {self.code.value(value)}, {self.cast('inttoptr', 'ptr')}, align 1")


class Variable(Expression):
    """A value that can be set again. Each use reads what it holds at that point."""

    @property
    def name(self) -> str:
        return self.now().name

    def now(self) -> Expression:
        return self.code.emit(f"load {self.type}, ptr {self._name}", self.element, self.lanes)

    def set(self, value: Operand) -> None:
        self.code.lines.append(f"store {self.code.alike(self, value)[1]}, ptr {self._name}")


class Struct:
    """Named 64-bit integers in memory."""

    def __init__(self, address: Expression, slots: dict[str, int]) -> None:
        self._address, self._slots = address, slots

    def at(self, slot: str) -> Expression:
        return self._address + 8 * self._slots[slot]

    def __getitem__(self, slot: str) -> Expression:
        return self.at(slot).load()

    def __setitem__(self, slot: str, value: Operand) -> None:
        self.at(slot).store(value)


class Code:
    """One function, `void name(i64 argument)`."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.declarations: set[str] = set()
        self.argument = Expression(self, "%argument", "i64")
        self._allocations: list[str] = []
        self._numbers = count()
        self._exits: list[str] = []

    def text(self, name: str) -> str:
        head = f'define void @{name}(i64 %argument) nounwind "min-legal-vector-width"="512" {{'
        return "\n".join([*sorted(self.declarations), head, *self._allocations, *self.lines, "ret void", "}"])

    def emit(self, instruction: str, element: str, lanes: int = 0) -> Expression:
        name = f"%v{next(self._numbers)}"
        self.lines.append(f"{name} = {instruction}")
        return Expression(self, name, element, lanes)

    def constant(self, number: int | float, element: str = "i64", lanes: int = 0) -> Expression:
        if element == "double":
            text = "0x" + struct.pack(">d", number).hex()
        else:
            half = 1 << _BITS[element] - 1
            text = str((int(number) + half) % (2 * half) - half)
        return Expression(self, f"splat ({element} {text})" if lanes else text, element, lanes)

    def series(self, lanes: int) -> Expression:
        return Expression(self, f"<{', '.join(f'i64 {n}' for n in range(lanes))}>", "i64", lanes)

    def value(self, operand: Operand) -> Expression:
        return operand if isinstance(operand, Expression) else self.constant(operand)

    def alike(self, *operands: Operand, lanes: int = 0) -> list[Expression]:
        """Bring the operands to one type, with scalars spread over the lanes of any vector."""
        given = [operand for operand in operands if isinstance(operand, Expression)]
        element, lanes = given[0].element, max(lanes, *(value.lanes for value in given))
        return [
            self._spread(operand, lanes)
            if isinstance(operand, Expression)
            else self.constant(operand, element, lanes)
            for operand in operands
        ]

    def _spread(self, value: Expression, lanes: int) -> Expression:
        if value.lanes == lanes:
            return value
        vector = _type(value.element, lanes)
        first = self.emit(f"insertelement {vector} poison, {value}, i64 0", value.element, lanes)
        shuffle = f"shufflevector {first}, {vector} poison, <{lanes} x i32> zeroinitializer"
        return self.emit(shuffle, value.element, lanes)

    def intrinsic(self, name: str, arguments: Sequence[Expression], lanes: int, flag: str = "") -> Expression:
        element = arguments[0].element
        function = f"{_type(element, lanes)} @llvm.{name}.{_suffix(element, arguments[0].lanes)}"
        types = [argument.type for argument in arguments] + flag.split()[:1]
        self.declarations.add(f"declare {function}({', '.join(types)})")
        given = ", ".join(filter(None, [*map(str, arguments), flag]))
        return self.emit(f"call {function}({given})", element, lanes)

    def variable(self, initial: Operand, lanes: int = 0, element: str = "i64") -> Variable:
        if isinstance(initial, Expression):
            element, lanes = initial.element, max(lanes, initial.lanes)
        name = f"%m{next(self._numbers)}"
        self._allocations.append(f"{name} = alloca {_type(element, lanes)}")
        variable = Variable(self, name, element, lanes)
        variable.set(initial)
        return variable

    def _label(self) -> str:
        return f"b{next(self._numbers)}"

    def _branch(self, condition: Expression, otherwise: str) -> None:
        onward = self._label()
        self.lines += [f"br {condition}, label %{onward}, label %{otherwise}", f"{onward}:"]

    @contextmanager
    def when(self, condition: Expression) -> Iterator[None]:
        after = self._label()
        self._branch(condition, after)
        yield
        self.lines += [f"br label %{after}", f"{after}:"]

    @contextmanager
    def loop(self) -> Iterator[None]:
        """Repeat for as long as every `require` in the body holds."""
        top, after = self._label(), self._label()
        self.lines += [f"br label %{top}", f"{top}:"]
        self._exits.append(after)
        yield
        self._exits.pop()
        self.lines += [f"br label %{top}", f"{after}:"]

    @contextmanager
    def block(self) -> Iterator[None]:
        """Run once, as far as the first `require` that fails."""
        with self.loop():
            yield
            self.require(self.constant(0, "i1"))

    def require(self, condition: Expression) -> None:
        self._branch(condition, self._exits[-1])

    @contextmanager
    def counting(self, stop: Operand, step: int = 1) -> Iterator[Expression]:
        index = self.variable(0)
        with self.loop():
            self.require(index < stop)
            yield index.now()
            index.set(index + step)

    @contextmanager
    def each_lane(self, condition: Expression) -> Iterator[Expression]:
        left = self.variable(condition.bits())
        with self.loop():
            self.require(left != 0)
            yield left.lowest()
            left.set(left & (left - 1))


def _type(element: str, lanes: int) -> str:
    return f"<{lanes} x {element}>" if lanes else element


def _suffix(element: str, lanes: int) -> str:
    return (f"v{lanes}" if lanes else "") + ("f64" if element == "double" else element)
