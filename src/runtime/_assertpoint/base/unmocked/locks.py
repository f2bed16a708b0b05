"""Locks that cannot be patched. Some libraries replace Python's locks, or their methods."""

from __future__ import annotations

from _thread import LockType, allocate_lock, get_ident

_acquire, _release, _locked = LockType.acquire, LockType.release, LockType.locked


class Lock:
    __slots__ = ("_lock",)

    def __init__(self) -> None:
        self._lock = allocate_lock()

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        return _acquire(self._lock, blocking, timeout)

    def release(self, *_: object) -> None:
        _release(self._lock)

    def locked(self) -> bool:
        return _locked(self._lock)

    def _at_fork_reinit(self) -> None:
        self._lock = allocate_lock()

    __enter__ = acquire
    __exit__ = release


class ReentrantLock:
    """A signal handler or a `__del__` can interrupt the lock's holder. eventlet would replace `RLock`."""

    def __init__(self) -> None:
        # Not our `Lock`: its methods would call a trace function while this lock has no owner.
        self._lock = allocate_lock()
        self._owner: int | None = None
        self._depth = 0

    def __enter__(self) -> None:
        if self._owner != get_ident():
            _acquire(self._lock)
            self._owner = get_ident()
        self._depth += 1

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        if not self._depth:
            self._owner = None
            _release(self._lock)
