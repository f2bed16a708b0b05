import trio


async def test_bad():
    total = 1
    await trio.sleep(0)
    assert total == 2  # stop
