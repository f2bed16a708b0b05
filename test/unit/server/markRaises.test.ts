import { checkScenarios, diff } from './scenarios';
import { py } from './support';

const marker = (raises: string) => `pytest.mark.xfail(reason="why", raises=${raises}, strict=True)`;
const modules = {
  'shop/__init__.py': py`
    from shop.errors import Refused, TimeoutError
    def buy(): raise Refused
    def wait(): raise TimeoutError
  `,
  'shop/errors.py': py`
    class Refused(Exception): pass
    class TimeoutError(Exception): pass
  `,
};

checkScenarios(
  {
    'a builtin is bare': {
      diff: diff`
      + import pytest
      +
      +
      + @${marker('KeyError')}
        def test_it(): {}[1]
    `,
      target: { raises: { module: 'builtins', name: 'KeyError' } },
    },
    'a builtin that the file hides': {
      diff: diff`
        from shop import TimeoutError as KeyError
      + import pytest
      + import builtins

      + @${marker('builtins.KeyError')}
        def test_it(): {}[1]
    `,
      target: { raises: { module: 'builtins', name: 'KeyError' } },
    },
    'pytest.fail': {
      diff: diff`
        import pytest

      + @${marker('pytest.fail.Exception')}
        def test_it(): pytest.fail("no")
    `,
      target: { raises: { module: 'pytest', name: 'fail.Exception' } },
    },
    'a class that is not imported': {
      diff: diff`
        import shop
      + import pytest
      + from shop.errors import Refused

      + @${marker('Refused')}
        def test_it(): shop.buy()
    `,
      target: { raises: { module: 'shop.errors', name: 'Refused' } },
    },
    'a class under an alias': {
      diff: diff`
        from shop.errors import Refused as No
      + import pytest

      + @${marker('No')}
        def test_it(): raise No
    `,
      target: { raises: { module: 'shop.errors', name: 'Refused' } },
    },
    'a class whose module is imported': {
      diff: diff`
        from shop import errors
      + import pytest

      + @${marker('errors.Refused')}
        def test_it(): raise errors.Refused
    `,
      target: { raises: { module: 'shop.errors', name: 'Refused' } },
    },
    'a class that its package exports': {
      diff: diff`
        from shop import Refused
      + import pytest

      + @${marker('Refused')}
        def test_it(): raise Refused
    `,
      target: { raises: { module: 'shop.errors', name: 'Refused' } },
    },
    'a class that is imported relatively': {
      diff: diff`
        from .errors import Refused
      + import pytest

      + @${marker('Refused')}
        def test_it(): raise Refused
    `,
      target: { raises: { module: 'shop.errors', name: 'Refused' }, path: 'shop/test_relative.py' },
    },
    'a new import hides no builtin that the file uses': {
      diff: diff`
        from shop import wait
      + import pytest
      + import shop.errors

      + @${marker('shop.errors.TimeoutError')}
        def test_it(): wait()

        def test_other(): assert issubclass(TimeoutError, OSError)
    `,
      target: { raises: { module: 'shop.errors', name: 'TimeoutError' } },
      outcomes: 'x.',
    },
    'a new import comes after importorskip': {
      diff: diff`
        import pytest
        shop = pytest.importorskip("shop")
      + from shop.errors import Refused

      + @${marker('Refused')}
        def test_it(): shop.buy()
    `,
      target: { raises: { module: 'shop.errors', name: 'Refused' } },
    },
    'a class of the same file': {
      diff: diff`
      + import pytest
      +
      +
        class Cart:
            class Full(Exception): pass

      + @${marker('Cart.Full')}
        def test_it(): raise Cart.Full
    `,
      target: { raises: { module: 'test_own', name: 'Cart.Full' }, path: 'test_own.py' },
    },
    'a class that is defined below the test is left out': {
      diff: diff`
      + import pytest
      +
      +
      + @pytest.mark.xfail(reason="why", strict=True)
        def test_it(): raise Late

        class Late(Exception): pass
    `,
      target: { raises: { module: 'test_late', name: 'Late' }, path: 'test_late.py' },
    },
  },
  modules,
);
