from absl import flags

BURST = flags.DEFINE_integer("burst", 5, "How many requests may come at once.")


class TokenBucket:
    def __init__(self, per_second: float) -> None:
        self.per_second = per_second
        self.tokens: float = BURST.value

    def wait(self, seconds: float) -> None:
        self.tokens = min(BURST.value, self.tokens + int(seconds * self.per_second))

    def take(self) -> bool:
        if self.tokens < 1:
            return False
        self.tokens -= 1
        return True
