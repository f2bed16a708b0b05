import { checkScenarios, diff } from './scenarios';
import { caseOf } from './support';

const marker = 'pytest.mark.xfail(reason="why", strict=True)';
const laxMarker = 'pytest.mark.xfail(reason="why", strict=False)';

checkScenarios({
  'a single argument, whose value is a tuple': {
    diff: diff`
        import pytest

      - @pytest.mark.parametrize("pair", [(1, 1), (1, 2)])
      + @pytest.mark.parametrize("pair", [(1, 1), pytest.param((1, 2), marks=${marker})])
        def test_it(pair): assert pair == (1, 1)
    `,
    target: { case: caseOf(['pair', 1, 2]) },
    outcomes: '.x',
  },
  'a tuple, among comments and with keyword arguments': {
    diff: diff`
        import pytest

        @pytest.mark.parametrize(
            argvalues=(
                # first
                (1, 1),
      -         (1, 2),  # wrong
      +         pytest.param(1, 2, marks=${marker}),  # wrong
            ),
            argnames=("a", "b"),
            ids=["same", "other"],
        )
        def test_it(a, b): assert a == b
    `,
    target: { case: caseOf(['a,b', 1, 2]) },
    outcomes: '.x',
  },
  'a list of several lines': {
    diff: diff`
        import pytest

        @pytest.mark.parametrize("a, b", [
      -     [
      +     pytest.param(
                1,
                2,  # wrong
      -     ],
      +         marks=${marker},
      +     ),
            [1, 1],
        ])
        def test_it(a, b): assert a == b
    `,
    target: { case: caseOf(['a,b', 0, 2]) },
    outcomes: 'x.',
    oneWay: true,
  },
  'one name in a list takes rows of one value': {
    diff: diff`
        import pytest

      - @pytest.mark.parametrize(["a"], [(1,), (2,)])
      + @pytest.mark.parametrize(["a"], [(1,), pytest.param(2, marks=${marker},)])
        def test_it(a): assert a == 1
    `,
    target: { case: caseOf(['a', 1, 2]) },
    outcomes: '.x',
  },
  'a row that is an expression is unpacked': {
    diff: diff`
        import pytest

      - @pytest.mark.parametrize("a,b", [divmod(4, 3), divmod(5, 3)])
      + @pytest.mark.parametrize("a,b", [divmod(4, 3), pytest.param(*divmod(5, 3), marks=${marker})])
        def test_it(a, b): assert a == b
    `,
    target: { case: caseOf(['a,b', 1, 2]) },
    outcomes: '.x',
  },
  'a pytest.param, through aliases': {
    diff: diff`
        from pytest import mark, param as p

      - @mark.parametrize("a", [1, p(2, id="two")])
      + @mark.parametrize("a", [1, p(2, id="two", marks=mark.xfail(reason="why", strict=True))])
        def test_it(a): assert a == 1
    `,
    target: { case: caseOf(['a', 1, 2]) },
    outcomes: '.x',
  },
  'a pytest.param with a mark': {
    diff: diff`
        import pytest

      - @pytest.mark.parametrize("a", [1, pytest.param(2, marks=pytest.mark.slow)])
      + @pytest.mark.parametrize("a", [1, pytest.param(2, marks=[pytest.mark.slow, ${marker}])])
        def test_it(a): assert a == 1
    `,
    target: { case: caseOf(['a', 1, 2]) },
    outcomes: '.x',
  },
  'a pytest.param with several marks': {
    diff: diff`
        import pytest

      - @pytest.mark.parametrize("a", [pytest.param(2, marks=(pytest.mark.a, pytest.mark.b))])
      + @pytest.mark.parametrize("a", [pytest.param(2, marks=(pytest.mark.a, pytest.mark.b, ${marker}))])
        def test_it(a): assert a == 1
    `,
    target: { case: caseOf(['a', 0, 1]) },
    outcomes: 'x',
  },
  'a pytest.param with a shared list of marks': {
    diff: diff`
        import pytest
        slow = [pytest.mark.slow]

      - @pytest.mark.parametrize("a", [pytest.param(1, marks=slow), pytest.param(2, marks=slow)])
      + @pytest.mark.parametrize("a", [pytest.param(1, marks=slow), pytest.param(2, marks=[*slow, ${marker}])])
        def test_it(a): assert a == 1
    `,
    target: { case: caseOf(['a', 1, 2]) },
    outcomes: '.x',
    oneWay: true,
  },
  'rows in a variable that nothing else uses': {
    diff: diff`
      + import pytest
      +
      +
      - ROWS = [1, 2]
      + ROWS = [1, pytest.param(2, marks=${marker})]
        from pytest import mark

        @mark.parametrize("a", ROWS)
        def test_it(a): assert a == 1
    `,
    target: { case: caseOf(['a', 1, 2]) },
    outcomes: '.x',
  },
  'rows on a class with one test': {
    diff: diff`
        import pytest

      - @pytest.mark.parametrize("a", [1, 2])
      + @pytest.mark.parametrize("a", [1, pytest.param(2, marks=${marker})])
        class TestIt:
            def test_it(self, a): assert a == 1
    `,
    target: { case: caseOf(['a', 1, 2]), names: ['TestIt', 'test_it'] },
    outcomes: '.x',
  },
  'rows on a class with more tests ask': {
    diff: diff`
        import pytest

      - @pytest.mark.parametrize("a", [1, 2])
      + @pytest.mark.parametrize("a", [1, pytest.param(2, marks=${laxMarker})])
        class TestIt:
            def test_it(self, a): assert a == 1
            def test_other(self, a): pass
    `,
    target: { case: caseOf(['a', 1, 2]), names: ['TestIt', 'test_it'] },
    outcomes: '.x.X',
    asks: /set on the class TestIt/,
  },
  'stacked marks ask, for the row that reaches the fewest cases': {
    diff: diff`
        import pytest

      - @pytest.mark.parametrize("a", [1, 2, 3])
      + @pytest.mark.parametrize("a", [1, 2, pytest.param(3, marks=${laxMarker})])
        @pytest.mark.parametrize("b", [1, 2])
        def test_it(a, b): assert a * b < 6
    `,
    target: { case: caseOf(['b', 1, 2], ['a', 2, 3]) },
    outcomes: '..X..x',
    asks: /value of a applies to 2 cases/,
  },
  'a parametrized fixture multiplies the cases too': {
    diff: diff`
        import pytest

        @pytest.fixture(params=[1, 2])
        def b(request): return request.param

      - @pytest.mark.parametrize("a", [1, 2])
      + @pytest.mark.parametrize("a", [1, pytest.param(2, marks=${laxMarker})])
        def test_it(a, b): assert a * b < 4
    `,
    target: { case: { id: '2-2', marks: [{ names: ['a'], index: 1, count: 2 }], total: 4 } },
    outcomes: '.X.x',
    asks: /applies to 2 cases/,
  },
  'computed rows ask': {
    diff: diff`
        import pytest

      + @${laxMarker}
        @pytest.mark.parametrize("a", [0, *range(1, 2)])
        def test_it(a): assert a
    `,
    target: { case: caseOf(['a', 0, 2]) },
    outcomes: 'xX',
    asks: /are computed/,
  },
  'rows in a shared variable ask': {
    diff: diff`
        import pytest
        ROWS = [0, 1]
        ROWS.reverse()

      + @${laxMarker}
        @pytest.mark.parametrize("a", ROWS)
        def test_it(a): assert a
    `,
    target: { case: caseOf(['a', 1, 2]) },
    outcomes: 'Xx',
    asks: /listed elsewhere/,
  },
  'a row that a helper makes into a pytest.param asks': {
    diff: diff`
        import pytest
        def named(a): return pytest.param(a, id=f"is {a}")

      + @${laxMarker}
        @pytest.mark.parametrize("a", [named(0), named(1)])
        def test_it(a): assert a
    `,
    target: { case: caseOf(['a', 0, 2]) },
    outcomes: 'xX',
    asks: /does not show what this case holds/,
  },
  'cases from a fixture ask': {
    diff: diff`
        import pytest

        @pytest.fixture(params=[0, 1])
        def a(request): return request.param

      + @${laxMarker}
        def test_it(a): assert a
    `,
    target: { case: caseOf() },
    outcomes: 'xX',
    asks: /come from a fixture/,
  },
});
