"""A group of commands that imports only the one that is run."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

import click


class LazyGroup(click.Group):
    """`homes` gives the module of `pdsgen.cli` that defines each command, in the order of the help."""

    def __init__(self, *arguments: Any, homes: Mapping[str, str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._homes = homes

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._homes)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return self._load(cmd_name) if cmd_name in self._homes else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self._homes:
            # Click suggests a near name only from the commands that are loaded.
            self.commands.update((name, self._load(name)) for name in self._homes)
        return super().resolve_command(ctx, args)

    def _load(self, name: str) -> click.Command:
        module = import_module(f"pdsgen.cli.{self._homes[name]}")
        command: click.Command = getattr(module, name.replace("-", "_"))
        return command
