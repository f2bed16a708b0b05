import { checkScenarios, diff } from './scenarios';

const marker = 'pytest.mark.xfail(reason="why", strict=True)';
const laxMarker = 'pytest.mark.xfail(reason="why", strict=False)';

checkScenarios({
  'the import opens a file that has none': {
    diff: diff`
        #!/usr/bin/env python
        # coding: utf-8
      + import pytest
      +
      +
        # About the test.
      + @${marker}
        def test_it(): assert False
    `,
  },
  'the import follows the docstring': {
    diff: diff`
        """About the file."""  # noqa
      +
      + import pytest

      + @${marker}
        def test_it(): assert False
    `,
  },
  'the import follows those from __future__': {
    diff: diff`
        """About the file."""
        from __future__ import annotations
      +
      + import pytest

      + @${marker}
        def test_it(): assert False
    `,
  },
  'the import follows the whole line of the last import': {
    diff: diff`
        import os; names = [
            os.name]  # comment
      + import pytest

      + @${marker}
        def test_it(): assert False
    `,
  },
  'an alias of pytest is used': {
    diff: diff`
        import pytest as pt

      + @pt.mark.xfail(reason="why", strict=True)
        def test_it(): pt.fail()
    `,
  },
  'an imported mark is used': {
    diff: diff`
        from pytest import mark

      + @mark.xfail(reason="why", strict=True)
        @mark.filterwarnings("error")
        def test_it(): assert False
    `,
  },
  'an import that has not run yet, or never does, is not relied on': {
    diff: diff`
        from typing import TYPE_CHECKING
      + import pytest
        if TYPE_CHECKING:
            import pytest as typed

      + @${marker}
        def test_it():
            import pytest as local
            assert False

        import pytest as late
    `,
  },
  'a name that means something else is left to it': {
    diff: diff`
        from pytest import mark
      + import pytest as pytest_
        pytest = "taken"

        class TestIt:
            mark = 3
      +     @pytest_.mark.xfail(reason="why", strict=True)
            def test_it(self): assert False
    `,
    target: { names: ['TestIt', 'test_it'] },
  },
  'an async method of a nested class': {
    diff: diff`
        import pytest

        class TestOuter:
            def test_it(self): pass
            class TestInner:
      +         @${marker}
                @pytest.mark.asyncio
                # comment
                async def test_it(self): assert False
    `,
    target: { names: ['TestOuter', 'TestInner', 'test_it'] },
    outcomes: '.x',
  },
  'the marker goes above a wrapper that would drop it, and below staticmethod': {
    diff: diff`
      + import pytest
      +
      +
        def wrap(test):
            def wrapper(): test()
            return wrapper

        class TestIt:
            @staticmethod
      +     @${marker}
            @wrap
            def test_it(): assert False
    `,
    target: { names: ['TestIt', 'test_it'] },
  },
  'of two definitions the last is marked': {
    diff: diff`
      + import pytest
      +
      +
        def test_it(): pass
      + @${marker}
        def test_it(): assert False
    `,
  },
  'a test under an if, with a name that Python normalises': {
    diff: diff`
      + import pytest
      +
      +
        if True:
      +     @${marker}
            def test_ﬁn_größe(): assert False
    `,
    target: { names: ['test_fin_größe'] },
  },
  'a marker for another platform does not count': {
    diff: diff`
        import pytest

        @pytest.mark.xfail(1 > 2, reason="elsewhere")
      + @${marker}
        def test_it(): assert False
    `,
    oneWay: true,
  },
  'a marker for another exception is widened, as pytest would ignore a second': {
    diff: diff`
        import pytest

      - @pytest.mark.xfail(raises=KeyError)
      + @pytest.mark.xfail(raises=(KeyError, ValueError))
        def test_it(): int("x")
    `,
    target: { raises: { module: 'builtins', name: 'ValueError' } },
    oneWay: true,
  },
  'a marker for another exception asks, when this one cannot be named': {
    diff: diff`
        import pytest

      - @pytest.mark.xfail(raises=KeyError, strict=True)
      + @pytest.mark.xfail(strict=True)
        def test_it(): int("x")
    `,
    asks: /for KeyError only/,
    oneWay: true,
  },
  unittest: {
    diff: diff`
        import unittest as ut
        from unittest import mock

        class Case(ut.TestCase):
      +     @ut.expectedFailure
            @mock.patch("os.getcwd")
            def test_it(self, _): self.fail()
    `,
    target: { style: 'unittest', names: ['Case', 'test_it'] },
  },
  'unittest, with the module not imported': {
    diff: diff`
        from unittest import TestCase
      + import unittest

        class Case(TestCase):
      +     @unittest.expectedFailure
            def test_it(self): self.fail()
    `,
    target: { style: 'unittest', names: ['Case', 'test_it'] },
  },
  'unittest, with the decorator imported': {
    diff: diff`
        from unittest import TestCase, expectedFailure as broken

        class Case(TestCase):
      +     @broken
            def test_it(self): self.fail()
            @broken
            def test_other(self): self.fail()
    `,
    target: { style: 'unittest', names: ['Case', 'test_it'] },
    outcomes: 'xx',
  },
  'an inherited method asks, and keeps its passing siblings green': {
    diff: diff`
      + import pytest
      +
      +
        class Shared:
      +     @${laxMarker}
            def test_it(self): assert self.works

        class TestA(Shared): works = True
        class TestB(Shared): works = False
    `,
    target: { names: ['Shared', 'test_it'], inheritedBy: 'TestB' },
    asks: /^TestB inherits test_it from Shared/,
    outcomes: 'Xx',
  },
  'a method that a subclass inherits asks too': {
    diff: diff`
      + import pytest
      +
      +
        class TestA:
            works = False
      +     @${laxMarker}
            def test_it(self): assert self.works

        class TestB(TestA): works = True
    `,
    target: { names: ['TestA', 'test_it'] },
    asks: /^TestB inherits/,
    outcomes: 'xX',
  },
});
