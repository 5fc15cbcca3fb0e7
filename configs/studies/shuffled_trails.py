"""The control of the study `pheromones`: foreign trails in which the stops' labels are shuffled."""

from dataclasses import replace

import numpy as np

from rctvrp.algorithms.papers.coop_ant_lns import CoopAntLns
from rctvrp.algorithms.papers.pheromone import OfferedTrail
from rctvrp.algorithms.protocol import Messages
from rctvrp.kernels.baselines.trails import Trail


class ShuffledTrails(CoopAntLns):
    def receive(self, messages: Messages) -> None:
        trails = [
            replace(offer, trail=self.shuffled(offer)) for offer in messages.get("trails", ())
        ]
        super().receive({"trails": trails})

    def shuffled(self, offer: OfferedTrail) -> Trail:
        (offsets, ends, levels), stops = offer.trail, self.data.stops
        label = np.arange(len(self.data.locations), dtype=np.uint32)
        label[stops] = np.random.default_rng(offer.colony).permutation(stops)
        starts = np.repeat(label, np.diff(offsets))
        order = np.argsort(starts, kind="stable")
        offsets = np.searchsorted(starts[order], np.arange(len(offsets))).astype(np.uint32)
        return Trail(offsets, label[ends[order]], levels[order])
