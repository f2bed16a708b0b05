"""Follows the lines of a file through an edit."""

from _assertpoint.base.unmocked import isolation


def moved(old: list[str], new: list[str]) -> dict[int, int]:
    """By each old line's number: its new one."""
    same = next(
        (index for index, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1]),
        min(len(old), len(new)),
    )
    pairs = zip(reversed(old[same:]), reversed(new[same:]), strict=False)
    tail = next(
        (index for index, pair in enumerate(pairs) if pair[0] != pair[1]), min(len(old), len(new)) - same
    )
    lines = {line + 1: line + 1 for line in range(same)}
    lines.update({len(old) - index: len(new) - index for index in range(tail)})
    # The matcher is slow, so it gets only what lies between.
    matcher = isolation.standard("difflib").SequenceMatcher(
        None, old[same : len(old) - tail], new[same : len(new) - tail]
    )
    for _, start, end, new_start, new_end in matcher.get_opcodes():
        for line in range(start, end):
            lines[same + line + 1] = same + min(new_start + line - start, max(new_end - 1, new_start)) + 1
    return lines
