from datetime import date, timedelta

LOAN_PERIOD = timedelta(days=14)
CENTS_A_DAY = 20
HIGHEST_FINE = 500


def due_date(borrowed: date) -> date:
    """The library is closed on Sundays.

    >>> due_date(date(2025, 3, 2))
    datetime.date(2025, 3, 17)
    """
    due = borrowed + LOAN_PERIOD
    return due + timedelta(days=1) if due.isoweekday() == 7 else due


def fine(due: date, returned: date) -> int:
    days_late = abs((returned - due).days)
    return min(days_late * CENTS_A_DAY, HIGHEST_FINE)
