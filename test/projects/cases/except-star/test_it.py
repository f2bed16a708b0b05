def test_translated_part_is_regrouped():
    try:
        try:
            raise ExceptionGroup("batch", [KeyError("a"), OSError("b")])
        except* KeyError:
            raise RuntimeError("translated")
    except ExceptionGroup as group:
        assert len(group.exceptions) == 2


def test_naked_exception_reraised_as_group():
    try:
        try:
            int("x")
        except* ValueError:
            raise
    except ExceptionGroup:
        pass
