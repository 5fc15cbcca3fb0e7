"""Match the ids of one file with those of another, which a spreadsheet may have changed."""

import re
from collections.abc import Iterable, Sequence

from rctvrp.formats.cells import folded


class Ids:
    """A set of ids that can be searched without regard to case and leading zeros."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.exact = set(ids) - {""}
        self.loose: dict[str, list[str]] = {}
        for each in self.exact:
            self.loose.setdefault(loosened(each), []).append(each)

    def find(self, wanted: str) -> str | None:
        """Give the id that equals the text, or else the only one that is equal when `loosened`."""
        if wanted in self.exact:
            return wanted
        similar = self.loose.get(loosened(wanted), [])
        return similar[0] if len(similar) == 1 else None

    def match(self, wanted: Sequence[str]) -> list[str | None]:
        """Find each of several ids, but never give the same id for two texts that differ."""
        taken, others = self.exact.intersection(wanted), Ids(wanted)

        def find(text: str) -> str | None:
            found = self.find(text)
            is_clear = found not in taken and len(others.loose.get(loosened(text), ())) == 1
            return found if text in taken or is_clear else None

        return list(map(find, wanted))


def loosened(text: str) -> str:
    """Give the text without case, leading zeros and a final .0. The id 0 stays, unlike a blank."""
    return re.sub(r"^0+(?=.)", "", re.sub(r"(?<=\d)[.,]0$", "", folded(text)))
