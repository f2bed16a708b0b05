from twisted.internet import defer, reactor, task
from twisted.trial import unittest


class Synchronous(unittest.SynchronousTestCase):
    def test_todo(self):
        self.assertEqual(1, 2)

    test_todo.todo = "later"

    def test_red_beside_todo(self):
        {}["tea"]  # stop

    test_red_beside_todo.todo = (ValueError, "later")


class AllTodo(unittest.TestCase):
    todo = "later"

    def test_at_once(self):
        self.assertEqual(1, 2)

    async def test_later(self):
        await task.deferLater(reactor, 0)
        self.assertEqual(1, 2)


class OwnTodo(unittest.TestCase):
    def getTodo(self):
        return unittest.makeTodo("later")

    def test_it(self):
        self.assertEqual(1, 2)


class Undecided(unittest.TestCase):
    def test_red_through_errback(self):
        def check(total):
            self.assertEqual(total, 3)  # stop

        return defer.succeed(2).addCallback(check).addErrback(lambda failure: failure)

    def test_red_beside_other_code(self):
        def check(total):
            self.assertEqual(total, 3)  # stop

        deferred = defer.succeed(2).addCallback(check)
        print(deferred)
        return deferred

    def test_red_without_raising(self):
        with self.assertRaises(KeyError):  # stop
            pass

    @defer.inlineCallbacks
    def test_return_value(self):
        yield defer.succeed(1)
        defer.returnValue(None)
