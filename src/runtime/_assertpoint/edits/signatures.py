"""Works out a function's defaults and annotations after an edit, without running its `def` again."""

from __future__ import annotations
import __future__

import ast
import copy
import sys
from types import FunctionType
from typing import Any

from _assertpoint.edits.refusal import RefusalError
from _assertpoint.edits.trees import Function, shape


def parameters_of(node: Function) -> object:
    """Names, kinds and annotations."""
    return shape(node.args, without=("defaults", "kw_defaults")), shape([node.returns])


def differ(old: Function, new: Function) -> bool:
    return shape([old.args, old.returns]) != shape([new.args, new.returns])


def evaluated_by(old: Function | None, new: Function, code: Any) -> list[ast.expr]:
    """What is new among the expressions that the `def` evaluates."""
    found = list(changed_defaults(old, new).values())
    is_lazy = sys.version_info >= (3, 14) or code.co_flags & __future__.annotations.compiler_flag
    if not is_lazy and (old is None or parameters_of(old) != parameters_of(new)):
        arguments = (each for each in ast.iter_child_nodes(new.args) if isinstance(each, ast.arg))
        found += filter(None, (new.returns, *(each.annotation for each in arguments)))
    return found


def defaults_of(node: Function) -> dict[str, ast.expr]:
    arguments = node.args
    positional = zip(
        reversed([*arguments.posonlyargs, *arguments.args]), reversed(arguments.defaults), strict=False
    )
    pairs = (*positional, *zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True))
    return {argument.arg: default for argument, default in pairs if default is not None}


def changed_defaults(old: Function | None, new: Function) -> dict[str, ast.expr]:
    before = defaults_of(old) if old else {}
    return {name: each for name, each in defaults_of(new).items() if shape(each) != shape(before.get(name))}


def attributes_for(
    function: FunctionType | None,
    old: Function | None,
    new: Function,
    code: Any,
    scopes: tuple[dict[str, Any], dict[str, Any]],
) -> dict[str, Any]:
    """A default that has not changed keeps its object. `scopes` are the globals and a class's namespace."""
    changed = changed_defaults(old, new)
    values = _values_of(function, old) if function and old else {}
    stub = copy.copy(new)
    stub.args, stub.body, stub.decorator_list = copy.deepcopy(new.args), [ast.Pass()], []
    stub.args.defaults, stub.args.kw_defaults = [], [None] * len(new.args.kwonlyargs)
    has_new_parameters = old is None or parameters_of(old) != parameters_of(new)
    try:
        for name, default in changed.items():
            values[name] = eval(compile(ast.Expression(default), code.co_filename, "eval"), *scopes)
        if has_new_parameters:
            flags = code.co_flags & __future__.annotations.compiler_flag
            module = ast.fix_missing_locations(ast.Module([stub], []))
            exec(compile(module, code.co_filename, "exec", flags, dont_inherit=True), *scopes)
    except Exception as error:
        raise RefusalError(
            new.lineno, f"The signature of `{new.name}` raised {type(error).__name__}: {error}."
        ) from None
    positional, keywords = _names_of(new, code)
    names = defaults_of(new)
    attributes = {
        "__defaults__": tuple(values[name] for name in positional if name in names) or None,
        "__kwdefaults__": {own: values[name] for name, own in keywords.items() if name in names} or None,
    }
    return (
        {**attributes, "__annotations__": scopes[1][new.name].__annotations__}
        if has_new_parameters
        else attributes
    )


def _names_of(node: Function, code: Any) -> tuple[list[str], dict[str, str]]:
    """In a class, the code has a private name mangled."""
    keywords = zip(
        (each.arg for each in node.args.kwonlyargs), code.co_varnames[code.co_argcount :], strict=False
    )
    return [each.arg for each in (*node.args.posonlyargs, *node.args.args)], dict(keywords)


def _values_of(function: FunctionType, node: Function) -> dict[str, Any]:
    positional, keywords = _names_of(node, function.__code__)
    given = function.__kwdefaults__ or {}
    values = dict(zip(reversed(positional), reversed(function.__defaults__ or ()), strict=False))
    return {**values, **{name: given[own] for name, own in keywords.items() if own in given}}
