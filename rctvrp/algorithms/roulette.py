"""Choose among operators by weights that follow their success (Ropke and Pisinger 2006)."""

from collections import Counter
from collections.abc import Iterable
from random import Random


class Roulette:
    def __init__(self, names: Iterable[str]) -> None:
        self.weights = dict.fromkeys(names, 1.0)
        self.scores: dict[str, list[float]] = {name: [] for name in self.weights}  # in this segment
        self.outcomes = Counter[tuple[str, str]]()

    def spin(self, random: Random) -> str:
        return random.choices(list(self.weights), list(self.weights.values()))[0]

    def reward(self, name: str, outcome: str, score: float) -> None:
        self.scores[name].append(score)
        self.outcomes[name, outcome] += 1

    def end_segment(self, reaction: float) -> None:
        """Equation (12). A weight stays above zero, so that the wheel can always be spun."""
        for name, scores in self.scores.items():
            if scores:
                weight = (1 - reaction) * self.weights[name] + reaction * sum(scores) / len(scores)
                self.weights[name], self.scores[name] = max(weight, 1e-300), []

    def statistics(self, outcomes: Iterable[str]) -> dict[str, float]:
        figures: dict[str, float] = {}
        for name, weight in self.weights.items():
            counts = {outcome: self.outcomes[name, outcome] for outcome in outcomes}
            own = {"uses": sum(counts.values()), **counts, "weight": weight}
            figures |= {f"{name}.{figure}": value for figure, value in own.items()}
        return figures
