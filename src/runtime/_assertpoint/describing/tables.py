"""Describes two arrays or frames by the cells in which they differ."""

from __future__ import annotations

from _assertpoint.base.messaging.channel import Message
from _assertpoint.base.source.quiet import ignoring
from _assertpoint.describing.values import cut
from _assertpoint.libraries import known
from _assertpoint.libraries.facts import MOST_CELLS, Cell, Rule, Table

_LONGEST_CELL = 1000


def table_of(left: object, right: object, rule: Rule) -> Table | None:
    for make in known.tables:
        try:
            with ignoring(Warning, module=make.__module__):
                table = make(left, right, rule)
        except Exception:
            # Cells can hold anything, even what cannot be compared. Then the texts are shown.
            continue
        if table:
            return table
    return None


def describe_table(table: Table) -> Message:
    sides = {
        name: {"type": kind, "shape": shape, "dtype": cut(dtype, _LONGEST_CELL)}
        for name, (kind, shape, dtype) in (("left", table.left), ("right", table.right))
    }
    return {
        **sides,
        "properties": [_describe_cell(each) for each in table.properties[:MOST_CELLS]],
        "cells": [_describe_cell(each) for each in table.cells],
        "differing": table.differing,
        "compared": table.compared,
        "tolerance": cut(table.tolerance, _LONGEST_CELL),
        "columns": [(cut(name, _LONGEST_CELL), count) for name, count in table.columns[:MOST_CELLS]],
    }


def _describe_cell(cell: Cell) -> Message:
    return {name: cut(text, _LONGEST_CELL) for name, text in cell._asdict().items() if text is not None}
