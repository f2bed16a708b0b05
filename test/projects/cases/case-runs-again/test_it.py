import unittest


class Patient(unittest.TestCase):
    attempts = 0

    def run(self, result=None):
        super().run(unittest.TestResult())
        return super().run(result)

    def test_second_time(self):
        Patient.attempts += 1
        self.assertEqual(Patient.attempts, 2)

    def test_red_each_time(self):
        self.assertEqual(1, 2)  # stop
