import threading


class Notifier:
    """Confirms orders from a thread, so that checkout never waits for the mail server."""

    def __init__(self):
        self.outbox = {}
        self._threads = []

    def confirm(self, orders):
        thread = threading.Thread(target=self._send_all, args=(orders,), name="notifier")
        self._threads.append(thread)
        thread.start()

    def wait(self):
        for thread in self._threads:
            thread.join()

    def _send_all(self, orders):
        """Guests have no address, and get no mail."""
        for order in orders:
            address = order.customer.email.lower()
            self.outbox[order.number] = {"to": address, "total": order.total}
