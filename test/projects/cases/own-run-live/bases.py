import sys
import unittest


class Plain(unittest.TestCase):
    def run(self, result=None):
        result.startTest(self)
        try:
            self.setUp()
            getattr(self, self._testMethodName)()
        except unittest.SkipTest as reason:
            result.addSkip(self, str(reason))
        except self.failureException:
            result.addFailure(self, sys.exc_info())
        except Exception:
            result.addError(self, sys.exc_info())
        else:
            result.addSuccess(self)
        finally:
            result.stopTest(self)


class WithHelper(unittest.TestCase):
    def __call__(self, result=None):
        result.startTest(self)
        method = getattr(self, self._testMethodName)
        try:
            method()
        except Exception as error:
            self.report(result, error)
        else:
            result.addSuccess(self)
        result.stopTest(self)

    def report(self, result, error):
        if isinstance(error, AssertionError):
            result.addFailure(self, sys.exc_info())
        else:
            result.addError(self, sys.exc_info())
