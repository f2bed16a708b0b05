from flaky import flaky


@flaky(max_runs=3)
def test_red_each_time():
    assert [] == [1]  # stop


def test_red_unmarked():
    assert [] == [2]  # stop
