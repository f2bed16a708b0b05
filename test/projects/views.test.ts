// At a pause in a view, the actions apply to the test's statement, which may be in another thread.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug } from '../support/session';

const files = {
  'shop.py': `
    from fastapi import FastAPI

    app, PRICES = FastAPI(), {}

    @app.get("/{name}")
    def price(name: str):
        return PRICES[name]
  `,
  'test_it.py': `
    from shop import app
    from starlette.testclient import TestClient

    def test_price():
        client = TestClient(app)
        client.get("/rum")
        assert client.get("/tea").json() == 3
  `,
};

test('Skip assert and Retry work from a view in a worker thread', async (t) => {
  const session = await debug(t, files, { skippedAssertOutcome: 'passed' });
  const skipped = await session.stop();
  assert.deepEqual(
    skipped.frames.map(({ name }) => name),
    ['price', 'test_price'],
  );
  assert.equal(await session.evaluate(skipped, 'type(client).__name__', 1), "'TestClient'");
  await session.resolve(skipped, 'skip');

  await session.resolve(await session.stop(), 'retry');
  const again = await session.stop();
  assert.equal(await session.evaluate(again, 'name'), "'tea'");
  await session.evaluate(again, 'PRICES.update(tea=3)');
  await session.resolve(again, 'retry');
  assert.equal(await session.end(), 0);
  assert.equal(session.results.test_price!.outcome, 'passed');
});
