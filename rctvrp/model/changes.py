"""The stops in which two plans' vehicles differ."""

from typing import Any, Literal, NamedTuple


class Change(NamedTuple):
    """A stop that two plans give to different vehicles, or that only one of them serves."""

    stop: str
    kind: Literal["new", "cancelled", "moved"]
    before: str | None  # its vehicle
    after: str | None

    def to_dict(self) -> dict[str, Any]:
        return {"stop": self.stop, "kind": self.kind, "from": self.before, "to": self.after}


def changes_between(before: dict[str, str], after: dict[str, str]) -> tuple[Change, ...]:
    """Compare two plans, each given as its vehicles by stop. Van 1 and van 1 are the same."""
    changes = []
    for stop in before | after:
        old, new = before.get(stop), after.get(stop)
        if old is None or new is None:
            changes.append(Change(stop, "new" if old is None else "cancelled", old, new))
        elif old.casefold() != new.casefold():
            changes.append(Change(stop, "moved", old, new))
    return tuple(changes)
