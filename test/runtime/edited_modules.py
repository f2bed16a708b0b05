"""Generates a module and edits of it. Each `@@` in the template is a part that an edit can change."""

import random

EXPRESSIONS = [
    *("x + 1", "x * 2", "x - LIMIT", "10 // x", "[1, 2][x]", "{0: 5}[x]", "sum(y * x for y in range(3))"),
    *("(lambda y: y - x)(4)", "[y + x for y in range(2)][1]", "math.floor(x / 2)", "(\n x +\n 1 // x\n)"),
    *("leaf(x)", "leaf(x) + 1", "extra(x)", "json.dumps(x).count('1')"),
]
PARTS = {
    "body": EXPRESSIONS,
    "leaf": EXPRESSIONS[:11],
    "captured": [*EXPRESSIONS, "x + n", "x * n", "n // x", "n - x"],
    "default": ["1", "2", "LIMIT", "(3)", "1.0", "True"],
    "number": ["1", "2", "3"],
    "line": ["pass", "x = x + 1", "# nothing\n{indent}pass", "if x == 2: raise ValueError(x)", "x = abs(x)"],
    "gap": ["", "# A note.\n", "\n\n"],
    "import": ["", "import json\n", "import os.path\n"],
    "extra": ["", "def extra(x, k=2):\n    return k // x\n", "def extra(x):\n    return x + 9\n"],
    "method": ["", "def more(self, x): return self.__hidden + x", "def __len__(self): return 3"],
    "keyword": ["return", "return", "yield"],
    "wrapping": ["@wrap", "@wrap", ""],
    "base": ["Base", "Base", "object"],
    "parameter": ["", ", more=4", ", *, more=5"],
}

TEMPLATE = """\
import enum, functools, math
from dataclasses import dataclass
@@import
LIMIT = @@number
@@gap
def leaf(x):
    @@line
    return @@leaf
@@gap
@@extra
def plain(x, k=@@default, *, j=@@default):
    @@line
    @@keyword (@@body, k, j)

def widened(x@@parameter):
    return sorted(locals().items())

def wrap(function):
    @functools.wraps(function)
    def wrapper(x):
        @@line
        return function(x), @@body
    return wrapper
@@gap
@@wrapping
def decorated(x):
    return @@body

def make(n):
    def inner(x, k=@@default):
        @@line
        return @@captured, k
    return inner

made = make(3)
short = lambda x: @@body

def table(x):
    return x + @@number

TABLE = [table(y) for y in range(2)]

def walk(x):
    @@line
    yield @@body
    yield @@body

class Base:
    def run(self, x):
        return @@body

class Child(@@base):
    size = @@number
    __hidden = 7

    def run(self, x, k=@@default):
        @@line
        return super().run(x), @@body, k, self.size
    @@method

    @property
    def area(self, x=2):
        return @@body

    @staticmethod
    def static(x):
        return @@body

    @classmethod
    def named(cls, x):
        return cls.__name__, @@body

@dataclass
class Point:
    x: int = @@number

class Colour(enum.Enum):
    RED = @@number
"""

#: Each runs on the names of the module, and on `kept`: what the program made before any edit.
CALLS = [
    *("leaf(x)", "plain(x)", "widened(x)", "decorated(x)", "made(x)", "make(2)(x)", "short(x)", "TABLE"),
    *("walk(x)", "Child().run(x)", "Child().area", "Child.static(x)", "Child.named(x)", "Child().more(x)"),
    *("len(Child())", "Point()", "Colour.RED.value", "extra(x)", "json.__name__"),
    *("kept[0].run(x)", "kept[1](x)", "kept[2](x)", "kept[3](x)"),
]
KEPT = "Child(), make(5), Child().run, decorated"


class Module:
    def __init__(self, seed):
        self._random = random.Random(seed)
        self._texts, self._kinds = [], []
        first, *rest = TEMPLATE.split("@@")
        self._texts.append(first)
        for piece in rest:
            kind = max((name for name in PARTS if piece.startswith(name)), key=len)
            self._kinds.append(kind)
            self._texts.append(piece[len(kind) :])
        self._choices = [self._random.choice(PARTS[kind]) for kind in self._kinds]
        self._accepted = list(self._choices)

    def edit(self):
        """It starts from the last edit that was accepted."""
        self._choices = list(self._accepted)
        for index in self._random.sample(range(len(self._kinds)), self._random.randint(1, 3)):
            self._choices[index] = self._random.choice(PARTS[self._kinds[index]])

    def accept(self):
        self._accepted = list(self._choices)

    @property
    def source(self):
        text = self._texts[0]
        for choice, after in zip(self._choices, self._texts[1:], strict=True):
            text += choice.replace("{indent}", text.rpartition("\n")[2]) + after
        return text
