// One project with one bug, for each framework. Its tests write what they do into the file `log`.
import { askPython } from './machine';
import { dedent, type Files } from './project';

export const buggyShop = `
  import enum

  TAX = 1

  class Colour(enum.Enum):
      RED = 1

  class Box:
      size: int

  def number(order):
      return order["pk"]
`;

const opening = `import shop

def log(text):
    with open("log", "a") as file:
        print(text, file=file)
`;

const functions = `
  import pytest

  @pytest.fixture(scope="session")
  def shared():
      log("shared up")
      yield
      log("shared down")

  @pytest.fixture(autouse=True)
  def each(shared):
      log("up")
      yield
      log("down")

  def test_a():
      log("a")

  def test_b():
      log("b")
      assert shop.number({"id": 7}) == 7

  def test_c():
      log("c")
      assert shop.number({"id": 8}) == 8
`;

const cases = (imports: string, base: string) => `
  ${imports}

  class Case(${base}):
      @classmethod
      def setUpClass(cls):
          log("shared up")
          cls.addClassCleanup(log, "shared down")

      def setUp(self):
          assert not hasattr(self, "used")
          self.used = True
          log("up")

      def tearDown(self):
          log("down")

      def test_a(self):
          log("a")

      def test_b(self):
          log("b")
          self.assertEqual(shop.number({"id": 7}), 7)

      def test_c(self):
          log("c")
          self.assertEqual(shop.number({"id": 8}), 8)
`;

function project(framework: string, tests: string): { files: Files; attributes: object } {
  return {
    files: { 'shop.py': buggyShop, 'test_it.py': `${opening}\n${dedent(tests)}`, 'settings.py': '' },
    attributes: { framework, env: { DJANGO_SETTINGS_MODULE: 'settings' } },
  };
}

export const frameworkProjects = {
  pytest: project('pytest', functions),
  unittest: project('unittest', cases('import unittest', 'unittest.TestCase')),
  nose2: project('nose2', cases('import unittest', 'unittest.TestCase')),
  absltest: project('absltest', cases('from absl.testing import absltest', 'absltest.TestCase')),
  django: project('django', cases('import django.test', 'django.test.SimpleTestCase')),
};

/** Before 3.12 a process does not know which functions have run, so a fix takes a new Python. */
export const swapsAreKnownSafe = askPython('sys.version_info >= (3, 12)') === 'True';
