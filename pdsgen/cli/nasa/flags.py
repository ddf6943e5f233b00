"""The flags and config file of NASA's Validate Tool. argparse reads them, since a flag can take a list."""

import argparse
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, NoReturn

from pdsgen.errors import PdsgenError
from pdsgen.version import __version__


class ToolFlag(NamedTuple):
    spellings: str
    kind: Literal["switch", "text", "number", "list"]
    help: str
    value: str | None = None
    """What the help calls the flag's value."""
    choices: tuple[str, ...] = ()
    keys: str = ""
    """The flag's keys in a config file, beside those made from its long spellings."""


_RULES = ("pds4.label", "pds4.folder", "pds4.collection", "pds4.bundle", "pds3.volume")
FLAGS = {
    "rule": ToolFlag("-R --rule", "text", "What each target is.", choices=_RULES),
    "target": ToolFlag("-t --target", "list", "Labels or folders to check.", "PATH"),
    "target_manifest": ToolFlag("--target-manifest", "text", "A file of targets, one on each line.", "FILE"),
    "local": ToolFlag("-L --local", "switch", "Check no label in a subfolder."),
    "label_extension": ToolFlag(
        "-e --label-extension", "text", "How labels' names end.", choices=("xml", "lblx"), keys="extension"
    ),
    "report_file": ToolFlag("-r --report-file", "text", "Write the report here.", "FILE", keys="report"),
    "report_style": ToolFlag(
        "-s --report-style", "text", "The report's style.", choices=("full", "json", "xml")
    ),
    "verbose": ToolFlag(
        "-v --verbose",
        "number",
        "List notes (1), warnings (2) or only errors (3).",
        choices=("0", "1", "2", "3"),
    ),
    "schema": ToolFlag("-x --schema", "list", "XSD files to use in place of the label's own.", "FILE"),
    "schematron": ToolFlag("-S --schematron", "list", "The same for Schematron files.", "FILE"),
    "catalog": ToolFlag("-C --catalog", "list", "XML catalogs that map schema addresses to folders.", "FILE"),
    "checksum_manifest": ToolFlag(
        "-M --checksum-manifest", "text", "MD5 digests and paths to hold files to.", "FILE", keys="checksum"
    ),
    "base_path": ToolFlag("-B --base-path", "text", "Where the manifest's paths start.", "DIR"),
    "skip_content_validation": ToolFlag(
        "-D --skip-content-validation --no-data-check", "switch", "Read no tables or arrays."
    ),
    "skip_product_validation": ToolFlag(
        "--skip-product-validation", "switch", "Check only integrity.", keys="ignoreProductValidation"
    ),
    "skip_context_validation": ToolFlag("--skip-context-validation", "switch", "Look up no context product."),
    "skip_context_reference_check": ToolFlag(
        "--skip-context-reference-check", "switch", "Do not compare members' context with their parents'."
    ),
    "disable_context_mismatch_warnings": ToolFlag(
        "--disable-context-mismatch-warnings", "switch", "A context name or type that differs is a note."
    ),
    "add_context_products": ToolFlag(
        "--add-context-products", "list", "Products not yet registered.", "FILE"
    ),
    "update_context_products": ToolFlag(
        "-u --update-context-products", "switch", "First download the list of context products."
    ),
    "allow_unlabeled_files": ToolFlag("--allow-unlabeled-files", "switch", "A file may lack a label."),
    "skip_strict_collection_membership": ToolFlag(
        "--skip-strict-collection-membership", "switch", "A member that is not found is a warning."
    ),
    "alternate_file_paths": ToolFlag("--alternate_file_paths", "list", "Other folders with members.", "DIR"),
    "strict_field_checks": ToolFlag("--strict-field-checks", "switch", "Bytes between fields must be blank."),
    "complete_descriptions": ToolFlag("--complete-descriptions", "switch", "Report undescribed bytes."),
    "max_errors": ToolFlag("-E --max-errors", "number", "Stop after so many errors.", "N"),
    "every_n": ToolFlag("--everyN", "number", "Accepted, but every file is checked.", "N"),
    "spot_check_data": ToolFlag("--spot-check-data", "number", "Accepted, but every record is checked.", "N"),
    "config": ToolFlag(
        "-c --config", "text", "A file of settings such as validate.rule = pds4.bundle.", "FILE"
    ),
    "progress_n": ToolFlag("--progressN", "number", "Print a line after every so many labels.", "N"),
    "pdf_error_dir": ToolFlag("--pdf-error-dir", "text", "Write each PDF's faults to a file here.", "DIR"),
    "debug_mode": ToolFlag("--debug-mode", "switch", "Show the traceback if the tool fails."),
    "force": ToolFlag("-f --force", "switch", "Use each label's own schemas, as is the default."),
    "model_version": ToolFlag(
        "-m --model-version", "text", "Use this version of the core schemas.", "VERSION", keys="model"
    ),
    "jobs": ToolFlag("--jobs", "number", "Cores to use; all by default. Not in NASA's tool.", "N"),
    "cache": ToolFlag("--cache", "text", "Keep results here for later runs. Not in NASA's tool.", "DIR"),
}
_SWITCH_VALUES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class _FlagParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise PdsgenError(f"{message}. See `pdsgen-validate --help`.")


def read_settings(arguments: Sequence[str]) -> dict[str, Any]:
    """Return the value of each flag that is given. The command line wins over the config file."""
    # The tool also takes a long flag after a single dash.
    long = {name[1:] for flag in FLAGS.values() for name in flag.spellings.split() if len(name) > 2}
    words = [f"-{word}" if word.partition("=")[0] in long else word for word in arguments]
    given = vars(_parser().parse_intermixed_args(words))
    if paths := given.pop("paths", None):
        given["target"] = [*paths, *given.get("target", ())]
    settings = {name: _value(name, FLAGS[name].spellings.split()[0], texts) for name, texts in given.items()}
    return _read_config(settings["config"]) | settings if "config" in settings else settings


def _parser() -> argparse.ArgumentParser:
    parser = _FlagParser(
        prog="pdsgen-validate",
        usage="%(prog)s [TARGET...] [FLAG...]",
        description="Check PDS archives with pdsgen, through the flags and reports of NASA's Validate Tool.",
        epilog="Lists are separated by commas or spaces. Exit code: 0 if all passed, and otherwise 1.",
        allow_abbrev=False,
        argument_default=argparse.SUPPRESS,
    )
    parser.add_argument("paths", nargs="*", default=[], metavar="TARGET", help="A label or a folder.")
    for name, flag in FLAGS.items():
        form: dict[str, Any] = {"action": "append", "metavar": flag.value or "|".join(flag.choices)}
        if flag.kind == "switch":
            form = {"action": "append_const", "const": "true"}
        elif flag.kind == "list":
            form |= {"action": "extend", "nargs": "+"}
        parser.add_argument(*flag.spellings.split(), dest=name, help=flag.help, **form)
    parser.add_argument("-V", "--version", action="version", version=f"%(prog)s (pdsgen) {__version__}")
    return parser


def _value(name: str, source: str, texts: list[str]) -> Any:
    """Convert what was given for one flag. `source` names the flag or the config line in errors."""
    flag = FLAGS[name]
    if flag.kind == "list":
        # A name that exists may itself hold a comma.
        items = [item for text in texts for item in ([text] if os.path.exists(text) else _split_list(text))]
        if not items or not all(texts):
            raise PdsgenError(f"{source} is given an empty value.")
        return items
    if len(set(texts)) > 1:
        raise PdsgenError(f"{source} is given more than once: {', '.join(texts)}. Keep one.")
    if not (text := _unquoted(texts[0])):
        raise PdsgenError(f"{source} is given an empty value.")
    if choices := tuple(_SWITCH_VALUES) if flag.kind == "switch" else flag.choices:
        if (text := text.lower()) not in choices:
            raise PdsgenError(f"{source} is {texts[0]!r}; choose from {', '.join(choices)}.")
    elif (
        flag.kind == "number"
        and (name, text) != ("progress_n", "0")
        and not re.fullmatch("0*[1-9][0-9]{0,17}", text)
    ):
        raise PdsgenError(f"{source} is {text!r}; give a whole number, 1 or more.")
    return _SWITCH_VALUES[text] if flag.kind == "switch" else int(text) if flag.kind == "number" else text


def _split_list(text: str) -> Iterator[str]:
    return filter(None, map(_unquoted, re.findall(r'(?:"[^"]*"|[^,])+', text)))


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def read_lines(flag: str, name: str) -> list[str]:
    """Return the lines of a text file that a flag names, in any usual encoding."""
    from pdsgen.tables.tolerant.source import read_text

    if not os.path.isfile(name):
        raise PdsgenError(f"{name}, given as {flag}, is not a file. Correct the path.")
    return re.split(r"\r\n?|\n", read_text(Path(name)))


def _read_config(name: str) -> dict[str, Any]:
    """Read `key = value` lines, as in a Java properties file. A list's key may be repeated."""
    names = {
        _plain_key(f"validate.{key}"): setting
        for setting, flag in FLAGS.items()
        for key in (*flag.spellings.split(), *flag.keys.split())
        if len(key) > 2 and setting != "config"
    }
    texts: dict[str, tuple[str, list[str]]] = {}
    for number, line in _logical_lines(read_lines("-c", name)):
        key, value = (*re.split(r"\s*[=:]\s*|\s+", line, maxsplit=1), "")[:2]
        if (setting := names.get(_plain_key(key))) is None:
            raise PdsgenError(
                f"{name}:{number}: {key} is not a setting that pdsgen-validate can honour. "
                "Each long flag is one, as validate.reportStyle is --report-style."
            )
        values = texts.setdefault(setting, (f"{name}:{number}: {key}", []))[1]
        values += _config_values(re.sub(r"\\([\\ :=#!])", r"\1", value), FLAGS[setting].kind == "list")
    return {setting: _value(setting, source, values) for setting, (source, values) in texts.items()}


def _config_values(text: str, is_list: bool) -> list[str]:
    """Split a list at its spaces if that, and not the whole, names files."""
    words = text.split()
    by_spaces = is_list and words and not os.path.exists(text) and all(map(os.path.exists, words))
    return words if by_spaces else [text]


def _logical_lines(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Yield each setting with its line number. A backslash at the end continues a line."""
    held, start = "", 0
    for number, line in enumerate(map(str.strip, [*lines, ""]), 1):
        if not held and line[:1] in ("", "#", "!"):
            continue
        start = start if held else number
        if (len(line) - len(line.rstrip("\\"))) % 2:
            held += line[:-1]
        else:
            yield start, held + line
            held = ""


def _plain_key(key: str) -> str:
    return re.sub("[-_]", "", key).lower()
