"""Matches the selected ids and paths against pytest's items."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pytest

from _assertpoint.base import settings
from _assertpoint.base.messaging.channel import channel
from _assertpoint.frameworks.pytest.items import id_of

#: A file or folder, and the part of an id that follows it.
Key = tuple[str, str]


def paths_to_name(tests: list[str], folder: str) -> list[str]:
    """The files and folders of these tests, as pytest's arguments."""
    paths = (
        os.path.join(folder, file)
        for file in dict.fromkeys(test.partition("::")[0] for test in tests)
        if file
    )
    return list(dict.fromkeys(_as_argument(path, folder) for path in paths if os.path.exists(path)))


def _as_argument(path: str, folder: str) -> str:
    if "[" not in path:
        return os.path.normpath(path)
    # pytest would take a bracket for the start of a parameter. The selection narrows the folder down again.
    with suppress(ValueError):
        path = os.path.relpath(path, folder)
    while "[" in path:
        path = os.path.dirname(path)
    return os.path.join(".", path)


class Selection:
    """Ids never reach pytest's argument parser, which is slow with many and misreads `::` in a parameter."""

    def __init__(self, tests: list[str], config: pytest.Config) -> None:
        self._bases = (str(config.rootpath), str(config.invocation_params.dir))
        # Discovery's ids start at the root. What a user names starts at the current folder.
        self._starts = self._bases[:: -1 if settings.options["configFrom"] == "tests" else 1]
        self._located: dict[str, str] = {}
        self.tests = {self._key(test): test for test in tests}
        self._ids = {test: key for key, test in self.tests.items()}
        self._has_ids = any(rest for _, rest in self.tests)
        self._takes_file: dict[Path, bool] = {}
        self.unmatched = dict(self.tests)

    def _key(self, test: str) -> Key:
        file, _, rest = test.partition("::")
        if file not in self._located:
            candidates = (os.path.normpath(os.path.join(base, file)) for base in self._starts)
            self._located[file] = (
                next((path for path in candidates if os.path.exists(path)), "") if file else ""
            )
        return self._located[file], rest if self._located[file] else test

    def paths(self) -> list[str]:
        return paths_to_name([path for path, _ in self.tests], self._bases[1])

    def node_ids(self) -> list[str]:
        files = (
            (Path(os.path.relpath(path, self._bases[0])).as_posix(), rest)
            for path, rest in self.tests
            if path
        )
        return [f"{file}::{rest}" if rest else "" if file == "." else file for file, rest in files]

    def select(self, items: list[pytest.Item]) -> set[pytest.Item]:
        taken = {item for item in items if self.takes(item)}
        # Parameters such as the time of day give a case another id in each run.
        functions: dict[Key, list[Key]] = {}
        for path, rest in self.unmatched:
            if rest.endswith("]"):
                functions.setdefault((path, rest.partition("[")[0]), []).append((path, rest))
        for item in items if functions else ():
            for key in (key for function in self._keys_of(item) for key in functions.get(function, ())):
                taken.add(item)
                if test := self.unmatched.pop(key, None):
                    message = f'No case has the id "{test}" any more, so all cases of that test run.'
                    channel.send({"type": "notice", "message": message})
        return taken

    def in_named_order(self, items: list[pytest.Item]) -> list[pytest.Item]:
        ranks = {key: rank for rank, key in enumerate(self.tests)}

        def rank(item: pytest.Item) -> int:
            keys = (*self._keys_of(item), *((str(each), "") for each in (item.path, *item.path.parents)))
            return min(ranks.get(key, len(ranks)) for key in keys)

        return sorted(items, key=rank) if self._has_ids and len(ranks) > 1 else items

    def takes(self, item: pytest.Item) -> bool:
        if item.path not in self._takes_file:
            self._takes_file[item.path] = self._match(
                (str(each), "") for each in (item.path, *item.path.parents)
            )
        # Try both the id and the file, so that neither is left in `unmatched`.
        return (self._has_ids and self._match(self._keys_of(item))) or self._takes_file[item.path]

    def _match(self, keys: Iterator[Key]) -> bool:
        matches = [key for key in keys if key in self.tests]
        for key in matches:
            self.unmatched.pop(key, None)
        return bool(matches)

    def _keys_of(self, item: Any) -> Iterator[Key]:
        path, identity = str(item.path), id_of(item)
        rest = identity.partition("::")[2]
        yield self._ids.get(identity, (path, rest))
        if hasattr(item, "callspec") and hasattr(item, "originalname"):
            yield path, rest[: len(rest) - len(item.name)] + item.originalname
        node = item.parent
        while node is not None and (inner := node.nodeid.partition("::")[2]):
            yield path, inner
            node = node.parent
