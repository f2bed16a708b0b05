import multiprocessing

import not_installed


def work():
    assert not multiprocessing  # stop


def test_red():
    not_installed.run()  # stop


def test_red_worker():
    worker = multiprocessing.get_context("spawn").Process(target=work)
    worker.start()
    worker.join()
