from absl.testing import absltest, flagsaver, parameterized

from limiter.bucket import TokenBucket


class TokenBucketTest(parameterized.TestCase):
    @flagsaver.flagsaver(burst=2)
    def test_burst_is_limited(self):
        bucket = TokenBucket(per_second=1)
        self.assertEqual([bucket.take() for _ in range(3)], [True, True, False])

    @parameterized.named_parameters(("one_wait", [1.0]), ("short_waits", [0.25] * 4))
    def test_refills_in_a_second(self, waits):
        bucket = TokenBucket(per_second=2)
        bucket.tokens = 0
        for seconds in waits:
            bucket.wait(seconds)
        self.assertEqual(bucket.tokens, 2)


if __name__ == "__main__":
    absltest.main()
