"""Why an edit cannot be swapped in."""


class RefusalError(Exception):
    def __init__(self, line: int, reason: str) -> None:
        super().__init__(reason)
        #: In the saved file.
        self.line = line


class UnreadableError(RefusalError):
    """The file is not Python, so a new process could not run it either."""
