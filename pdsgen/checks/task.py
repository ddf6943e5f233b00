"""Checking as independent per-product tasks, so that any executor and the cache can serve it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from pdsgen.findings import Finding, Span, Unchecked

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Task(Generic[T_co]):
    """A module-level function and arguments that pickle. Running it twice does no harm."""

    function: Callable[..., T_co]
    arguments: tuple[Any, ...]
    size: int = 0
    """About how many bytes it reads, for batching and progress."""
    hashes: tuple[str, ...] = ()
    """Large files whose MD5 it is likely to take, which can be hashed ahead with other tasks' files."""
    threaded: bool = True
    """Whether threads can share nearly all its work on those files."""

    def __call__(self) -> T_co:
        return self.function(*self.arguments)


@dataclass
class Facts:
    """What one task learns for its audit's checks across products. Each audit has its own subclass.

    Fields hold JSON values only (lists, not tuples), so that the cache gives them back as they were.
    """

    kinds: ClassVar[dict[str, type["Facts"]]] = {}

    def __init_subclass__(cls) -> None:
        Facts.kinds[cls.kind_name()] = cls

    @classmethod
    def kind_name(cls) -> str:
        return f"{cls.__module__}.{cls.__qualname__}"


@dataclass
class Outcome:
    """What one task, or the end of an audit, found. Paths are absolute; messages hold no absolute path."""

    findings: list[Finding] = field(default_factory=list)
    checked: set[str] = field(default_factory=set)
    """Short phrases as "subject: aspect", such as "Data: table content". Reports group them by subject."""
    unchecked: set[Unchecked] = field(default_factory=set)
    products: int = 0
    records: int = 0
    coverage: list[Span] = field(default_factory=list)
    images: list[str] = field(default_factory=list)
    depends_on: set[str] = field(default_factory=set)
    """Every file read, or sought and not found. The cache reuses the outcome while these are unchanged."""
    facts: Facts | None = None
    label: str | None = None
    """The label that the task judged, for reports that give a verdict on each."""
    lidvid: str | None = None
    """That label's identifier. `add` passes it on to the findings."""

    def add(self, other: "Outcome") -> None:
        """Add the parts of `other` that a report shows."""
        self.findings += (
            replace(finding, lidvid=other.lidvid) if other.lidvid and not finding.lidvid else finding
            for finding in other.findings
        )
        self.checked |= other.checked
        self.unchecked |= other.unchecked
        self.products += other.products
        self.records += other.records
        self.coverage += other.coverage
        self.images += other.images


class Audit(Protocol):
    """The check of one target: tasks that may run anywhere, then the checks across them."""

    def tasks(self) -> Iterable[Task[Outcome]]: ...

    def collect(self, outcome: Outcome) -> None:
        """Take the facts of each task's outcome, in task order. The runner keeps its findings."""

    def finish(self) -> Outcome: ...
