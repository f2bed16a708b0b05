import bases


class Retrying(bases.Retrying):
    def test_second_time(self):
        self.assertEqual(self.attempt, 2)

    def test_red_each_time(self):
        self.assertEqual(self.attempt, 3)  # stop


class Inverting(bases.Inverting):
    def test_fails_as_wanted(self):
        self.assertEqual(1, 2)


class Swallowing(bases.Swallowing):
    def test_it(self):
        self.assertEqual(1, 2)


class Filtering(bases.Filtering):
    def test_it(self):
        self.assertEqual(1, 2)


class Restating(bases.Restating):
    def test_red(self):
        {}["tea"]  # stop


class WithManager(bases.WithManager):
    def test_red(self):
        self.assertEqual(1, 2)  # stop
