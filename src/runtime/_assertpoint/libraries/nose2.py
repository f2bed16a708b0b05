"""nose2's loaders and layers."""

from __future__ import annotations

from _assertpoint.libraries.facts import Library, outside_test_case

LIBRARY = Library(
    boundaries={
        ("nose2.suite", "_safeMethodCall"): outside_test_case,
        ("nose2.plugins.loader.discovery", "_find_tests_in_file"): outside_test_case,
        ("nose2.plugins.loader.generators", "_testsFromGenerator"): outside_test_case,
        ("nose2.plugins.loader.loadtests", "moduleLoadedSuite"): outside_test_case,
        ("nose2.plugins.loader.loadtests", "handleDir"): outside_test_case,
    }
)
