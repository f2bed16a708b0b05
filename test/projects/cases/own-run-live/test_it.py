import bases


class Plain(bases.Plain):
    def test_red_assert(self):
        self.assertEqual(1, 2)  # stop

    def test_red_error(self):
        {}["tea"]  # stop

    def test_expectation(self):
        with self.assertRaises(KeyError):
            {}["tea"]


class WithHelper(bases.WithHelper):
    def test_red(self):
        self.assertEqual(1, 2)  # stop
