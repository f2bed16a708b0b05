import asyncio


async def dispatch(order, carrier):
    """Hands the parcel over. The customer does not have to wait for its tracking code."""
    order.status = "shipped"
    asyncio.create_task(store_tracking_code(order, carrier), name=f"track-{order.number}")
    await asyncio.sleep(0)


async def store_tracking_code(order, carrier):
    reply = await carrier(order.number)
    order.status = f"shipped as {reply['tracking_code']}"
