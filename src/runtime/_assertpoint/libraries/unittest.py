"""unittest and its mocks."""

from __future__ import annotations

from types import FrameType, FunctionType

from _assertpoint.base.inspecting.names import UNKNOWN, Scope, instance_dict, static_attribute
from _assertpoint.base.source import sources
from _assertpoint.base.tracking import session
from _assertpoint.libraries.asyncio import whoever_runs_the_loop
from _assertpoint.libraries.facts import Effect, Fate, Library, Takes, ours_if, outside_test_case

_RELATIONS = {
    **{f"assert{kind}Equal": "==" for kind in ("", "Dict", "List", "Tuple", "Set", "Sequence", "MultiLine")},
    "assertNotEqual": "!=", "assertAlmostEqual": "≈", "assertCountEqual": "has the same items as",
    "assertLess": "<", "assertLessEqual": "<=", "assertGreater": ">", "assertGreaterEqual": ">=",
    "assertIs": "is", "assertIsNot": "is not", "assertIn": "in", "assertNotIn": "not in",
}  # fmt: skip

_OUTSIDE_A_CASE = {
    "case": ("doClassCleanups", "doModuleCleanups"),
    "suite": ("_handleClassSetUp", "_tearDownPreviousClass", "_handleModuleFixture", "_handleModuleTearDown"),
    "loader": ("_find_test_path", "loadTestsFromName", "loadTestsFromModule"),
}


REPORTING_METHODS = frozenset({"addFailure", "addError"})


def is_runners_result(result: object) -> bool:
    """Whether this is the runner's result, unchanged.

    A custom `run` may replace its methods to filter failures.
    """
    if result is None or result is not session.test.result:
        return False
    methods = (instance_dict(result).get(name) for name in REPORTING_METHODS)
    return all(
        each is None or (type(each) is FunctionType and sources.is_ours(each.__code__.co_filename))
        for each in methods
    )


def reports_to_runner(case: object) -> bool:
    """A custom `run` may first try the test with a different result object, and then run the test again."""
    test, result = session.test, static_attribute(static_attribute(case, "_outcome"), "result")
    return case is test.case and (test.result is None or result is UNKNOWN or is_runners_result(result))


def in_test_case(frame: FrameType) -> Fate:
    return ours_if(reports_to_runner(Scope.of(frame).resolve(("self",))))


def _subtest(frame: FrameType) -> Effect:
    case = Scope.of(frame).resolve(("self",))
    if not static_attribute(static_attribute(case, "_outcome"), "result_supports_subtests"):
        return Effect.PASSES
    return Effect.FAILS if reports_to_runner(case) else Effect.UNSURE


LIBRARY = Library(
    boundaries={
        ("unittest.case", "run"): in_test_case,
        ("unittest.case", "doCleanups"): in_test_case,
        ("unittest.async_case", "_asyncioLoopRunner"): whoever_runs_the_loop,
        **{
            (f"unittest.{module}", function): outside_test_case
            for module, functions in _OUTSIDE_A_CASE.items()
            for function in functions
        },
    },
    test_callers=("_callTestMethod", "_callSetUp"),
    managers={
        "_AssertRaisesContext": lambda manager, _: Takes(
            static_attribute(manager, "expected"), Effect.EXPECTED
        )
    },
    generator_managers={("unittest.case", "subTest"): _subtest},
    endings=(("unittest.case", "SkipTest"), ("unittest.case", "_ShouldStop")),
    comparisons={
        **{("unittest.case", name): (relation, None) for name, relation in _RELATIONS.items()},
        ("unittest.mock", "assert_called_with"): ("==", ("actual", "expected")),
        ("unittest.mock", "assert_awaited_with"): ("==", ("actual", "expected")),
    },
)
