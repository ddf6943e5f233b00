"""Numbers as spreadsheets and other programs spell them."""

import re
import unicodedata
from decimal import Decimal

INTEGER = re.compile(r"[-+]?[0-9]+")
REAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[Ee][-+]?[0-9]+)?")

_MISSING = frozenset({"nan", "-nan", "na", "n/a", "#n/a", "null", "none", "<na>"})
FILL_FORMS = (r"-(?:99\.9+0*|(?:999+|3276[78])(?:\.9*0*)?|1(?:\.0*)?[Ee]\+?3\d)", r"9999+(?:\.9*0*)?")
"""Each begins with a fixed character, so that a search for it is quick."""
FILL = re.compile("|".join(FILL_FORMS))
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[-+]?[0-9]{1,3}(?:[.,' ’][0-9]{2,3})+(?:[.,][0-9]+)?")
SPREADSHEET_ERROR = re.compile(r"#{3,}|#[A-Z/0]{3,}[!?]|Err:\d+")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = f"(?:{'|'.join(MONTHS)}|mrz|mär|mai|okt|dez)"
MADE_A_DATE = re.compile(
    rf"\d\d?[-. ]+{_MONTH}|{_MONTH}[- ]\d\d|\d\d?([/.])\d\d?\1\d{{4}}|\d\d?/\d\d?/\d\d", re.IGNORECASE
)


class UnmendableError(Exception):
    """A value whose meaning is in doubt or gone: the rule, and what follows the value in the message."""

    def __init__(self, rule: str, cause: str) -> None:
        self.rule, self.cause = rule, cause


def is_missing(value: str) -> bool:
    """Return whether a value is a word for a missing number, such as NaN."""
    return value.lower() in _MISSING


def is_spreadsheet_mark(value: str) -> bool:
    return SPREADSHEET_ERROR.fullmatch(value) is not None


def is_fill(value: str) -> bool:
    """Return whether a number is one that customarily stands for a missing value, such as -999."""
    return FILL.fullmatch(value) is not None


def could_be_thousands(value: str) -> bool:
    """Return whether the mark in a value such as 1,234 may separate thousands or mark decimals."""
    return _EITHER_WAY.fullmatch(value) is not None


def mend_number(value: str, *, integer: bool) -> tuple[str, str] | None:
    """Return a number in the PDS spelling and what that changed, or None if it is no number."""
    if is_missing(value):
        return "", "emptied values such as NaN"
    plain = unicodedata.normalize("NFKC", value) if not re.search("[²³¹⁰-⁹₀-₉]", value) else value
    plain = re.sub(r"(?<=[0-9.])[Dd](?=[-+]?[0-9])", "E", re.sub("[\N{MINUS SIGN}\N{EN DASH}]", "-", plain))
    pointed = plain.replace(",", ".")
    if integer and re.fullmatch(r"[-+]?[0-9]+\.0*", pointed) and not could_be_thousands(plain):
        return pointed.partition(".")[0], "removed zero decimals from integers"
    if integer and re.fullmatch(r"[-+]?[0-9](?:\.[0-9]{0,30})?[Ee]\+?[01]?[0-9]", pointed):
        exact = Decimal(pointed)
        if int(exact.as_tuple().exponent) <= 0 and exact == int(exact):
            return str(int(exact)), "respelled numbers"  # Every digit was written.
    if (INTEGER if integer else REAL).fullmatch(pointed):
        return pointed, "replaced decimal commas" if "," in plain else "respelled numbers"
    _refuse_damaged(plain, integer)
    return None


def _refuse_damaged(value: str, integer: bool) -> None:
    marks = len(re.findall(r"[.,' ’]", value))
    if SPREADSHEET_ERROR.fullmatch(value):
        raise UnmendableError("input.spreadsheet", "is a spreadsheet's error mark; the value is gone")
    if MADE_A_DATE.fullmatch(value):
        raise UnmendableError("input.spreadsheet", "is a number that a spreadsheet turned into a date")
    if could_be_thousands(value) or (_GROUPED.fullmatch(value) and (marks > 1 or not set(value) & set(".,"))):
        raise UnmendableError("input.number", "seems to have thousands separators")
    if integer and "E" in value.upper() and REAL.fullmatch(value.replace(",", ".")):
        raise UnmendableError("input.spreadsheet", "is an integer in exponent form; digits may be gone")
