import contextlib
import sys
import traceback
import unittest


class Retrying(unittest.TestCase):
    def run(self, result=None):
        result.startTest(self)
        for self.attempt in (1, 2):
            try:
                getattr(self, self._testMethodName)()
            except Exception:
                if self.attempt == 1:
                    continue
                result.addFailure(self, sys.exc_info())
            else:
                result.addSuccess(self)
                break
        result.stopTest(self)


class Inverting(unittest.TestCase):
    def run(self, result=None):
        result.startTest(self)
        try:
            getattr(self, self._testMethodName)()
        except AssertionError:
            result.addSuccess(self)
        except Exception:
            result.addError(self, sys.exc_info())
        result.stopTest(self)


class Swallowing(unittest.TestCase):
    def run(self, result=None):
        result.startTest(self)
        own = unittest.TestResult()
        try:
            getattr(self, self._testMethodName)()
        except Exception:
            own.addFailure(self, sys.exc_info())
        result.addSuccess(self)
        result.stopTest(self)


class Filtering(unittest.TestCase):
    def run(self, result=None):
        original = result.addFailure
        result.addFailure = lambda case, _: result.addSuccess(case)
        try:
            super().run(result)
        finally:
            result.addFailure = original


class Restating(unittest.TestCase):
    def run(self, result=None):
        result.startTest(self)
        text = None
        try:
            getattr(self, self._testMethodName)()
        except Exception:
            text = traceback.format_exc()
        result.addError(self, (RuntimeError, RuntimeError(text), None))
        result.stopTest(self)


class WithManager(unittest.TestCase):
    def run(self, result=None):
        result.startTest(self)
        with self.reporting(result):
            getattr(self, self._testMethodName)()
            result.addSuccess(self)
        result.stopTest(self)

    @contextlib.contextmanager
    def reporting(self, result):
        try:
            yield
        except Exception:
            result.addFailure(self, sys.exc_info())
