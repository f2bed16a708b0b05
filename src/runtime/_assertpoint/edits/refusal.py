"""Why an edit cannot be swapped in."""


class RefusalError(Exception):
    def __init__(self, line: int, reason: str) -> None:
        super().__init__(reason)
        #: In the saved file.
        self.line = line
