"""Describes two arrays or data frames by the cells in which they differ."""

from __future__ import annotations

from _assertpoint import protocol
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
            # Cells can hold values that cannot be compared. The operands are then shown as text.
            continue
        if table:
            return table
    return None


def describe_table(table: Table) -> protocol.Table:
    return {
        "left": _describe_side(*table.left),
        "right": _describe_side(*table.right),
        "properties": [_describe_cell(each) for each in table.properties[:MOST_CELLS]],
        "cells": [_describe_cell(each) for each in table.cells],
        "differing": table.differing,
        "compared": table.compared,
        "tolerance": _cut(table.tolerance),
        "columns": [(_cut(name), count) for name, count in table.columns[:MOST_CELLS]],
    }


def _describe_side(kind: str, shape: tuple[int, ...], dtype: str) -> protocol.TableSide:
    return {"type": kind, "shape": list(shape), "dtype": _cut(dtype)}


def _describe_cell(cell: Cell) -> protocol.TableCell:
    described: protocol.TableCell = {
        "path": _cut(cell.path),
        "left": _cut(cell.left),
        "right": _cut(cell.right),
    }
    if cell.row is not None:
        described["row"] = _cut(cell.row)
    if cell.column is not None:
        described["column"] = _cut(cell.column)
    if cell.difference is not None:
        described["difference"] = _cut(cell.difference)
    return described


def _cut(text: str) -> str:
    return cut(text, _LONGEST_CELL)
