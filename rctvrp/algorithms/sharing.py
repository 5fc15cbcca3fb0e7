"""The statistics by which every method says what sharing has done for one worker."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Offer = TypeVar("Offer")

RECENT = 6  # messages that are remembered, since a reply may come some epochs after its offer


@dataclass
class SharingCounts(Generic[Offer]):
    """Counts the offers of one kind, such as plans, that a worker has had from the others."""

    prefix: str = ""  # of the statistics' names
    received: int = 0  # offers that were new to this worker
    adopted: int = 0  # those that it has taken into its search
    improved: int = 0  # better plans that it has made from them
    recent: deque[frozenset[Offer]] = field(default_factory=lambda: deque(maxlen=RECENT))

    def note_own(self, offers: Iterable[Offer]) -> None:
        """Remember what this worker offers, so that it is not counted when it comes back."""
        self.recent.append(frozenset(offers))

    def take_new(self, offers: Iterable[Offer]) -> list[Offer]:
        """Count the offers that are new to this worker, and give them."""
        offers = list(offers)
        new = [offer for offer in offers if not any(offer in known for known in self.recent)]
        self.recent.append(frozenset(offers))
        self.received += len(new)
        return new

    @property
    def statistics(self) -> dict[str, int]:
        counts = {"received": self.received, "adopted": self.adopted, "improved": self.improved}
        return {self.prefix + name: count for name, count in counts.items()}
