import contextlib

from twisted.internet import defer, reactor, task
from twisted.python import log
from twisted.trial import reporter, unittest


def later(value):
    return task.deferLater(reactor, 0, lambda: value)


def broken(_=None):
    raise KeyError("tea")


class Synchronous(unittest.SynchronousTestCase):
    def test_red_assert(self):
        with contextlib.closing(open(__file__)):
            self.assertEqual(1 + 1, 3)  # stop

    def test_red_clean_up(self):
        def clean_up():
            self.fail("left over")  # stop

        self.addCleanup(clean_up)

    def test_raises(self):
        self.assertRaises(KeyError, broken)
        with self.assertRaises(KeyError):
            broken()

    def test_failure_is_read(self):
        self.failureResultOf(defer.succeed(1).addCallback(broken), KeyError)


class BrokenSetUp(unittest.TestCase):
    def setUp(self):
        {}["shop"]  # stop

    def test_red(self):
        pass


class Red(unittest.TestCase):
    def test_red_error(self):
        {}["price"]  # stop

    @defer.inlineCallbacks
    def test_red_inline_at_once(self):
        total = yield defer.succeed(2)
        self.assertEqual(total, 3)  # stop

    @defer.inlineCallbacks
    def test_red_inline_later(self):
        total = yield later(2)
        self.assertEqual(total, 3)  # stop

    async def test_red_coroutine_at_once(self):
        self.assertEqual(await defer.succeed(2), 3)  # stop

    async def test_red_coroutine_later(self):
        total = await later(2)
        self.assertEqual(total, 3)  # stop

    def test_red_callback_at_once(self):
        def check(total):
            self.assertEqual(total, 3)  # stop

        return defer.succeed(2).addCallback(check)

    def test_red_callback_by_name(self):
        def check(total):
            self.assertEqual(total, 3)  # stop

        deferred = defer.succeed(2)
        deferred.addCallback(check)
        deferred.addCallback(lambda total: print(total))
        return deferred

    def test_red_callback_later(self):
        def check(total):
            self.assertEqual(total, 3)  # stop

        return later(2).addCallback(check)

    def test_red_inner_deferred(self):
        def check(total):
            self.assertEqual(total, 3)  # stop

        return later(1).addCallback(lambda _: later(2).addCallback(check))

    @defer.inlineCallbacks
    def test_red_helper(self):
        @defer.inlineCallbacks
        def check():
            total = yield later(2)
            self.assertEqual(total, 3)  # stop

        yield check()


class Green(unittest.TestCase):
    def test_assert_failure(self):
        return self.assertFailure(defer.maybeDeferred(broken), KeyError)

    def test_assert_failure_of_callback(self):
        return self.assertFailure(defer.succeed(1).addCallback(broken), KeyError)

    def test_assert_failure_later(self):
        return self.assertFailure(later(1).addCallback(broken), KeyError)

    def test_errback_in_chain(self):
        return defer.succeed(1).addCallback(broken).addErrback(lambda _: None)

    def test_errback_by_name(self):
        deferred = defer.succeed(1)
        deferred.addCallback(broken)
        deferred.addErrback(lambda _: None)
        return deferred

    def test_errback_by_helper(self):
        deferred = defer.succeed(1).addCallback(broken)
        self.assertFailure(deferred, KeyError)
        return deferred

    def test_errback_in_finally(self):
        deferred = defer.succeed(1)
        try:
            return deferred.addCallback(broken)
        finally:
            deferred.addErrback(lambda _: None)

    def test_errback_on_outer_deferred(self):
        return later(1).addCallback(lambda _: later(2).addCallback(broken)).addBoth(lambda _: None)

    def test_errback_on_helper(self):
        @defer.inlineCallbacks
        def helper():
            yield defer.succeed(1)
            broken()

        return helper().addErrback(lambda _: None)

    @defer.inlineCallbacks
    def test_caught_at_yield(self):
        try:
            yield later(1).addCallback(broken)
        except KeyError:
            pass

    async def test_expected_at_await(self):
        with self.assertRaises(KeyError):
            await later(1).addCallback(broken)

    def test_logged_and_flushed(self):
        defer.maybeDeferred(broken).addErrback(log.err)
        self.assertEqual(len(self.flushLoggedErrors(KeyError)), 1)

    async def test_delayed_call_is_flushed(self):
        reactor.callLater(0, broken)
        await later(1)
        self.assertEqual(len(self.flushLoggedErrors(KeyError)), 1)

    def test_runs_another_case(self):
        class Inner(unittest.SynchronousTestCase):
            def test_it(self):
                broken()

        result = reporter.TestResult()
        Inner("test_it").run(result)
        self.assertEqual(len(result.errors), 1)
