"""A first schedule, by a priority rule."""

import math

import numpy as np

from salsa.kernel import Ints, compiled
from salsa.kernel.bits import bit, lowest

from ..arrays import NONE, Shop
from ..data import SchedulingData
from ..prices import NEW, Tariff
from .decoder import Decoder

# So many of the most urgent tasks compete for the next start. Finding room on resources takes long.
SHOP_RIVALS, MIXED_RIVALS = 128, 16


@compiled
class Dispatch:
    """Of the most urgent tasks whose predecessors are placed, the one that can start first comes next.

    `eligible` is a set of bits, in the order of urgency. In a re-plan, a task that cannot keep its place moves to a
    second lap of that set, so that it pushes no other from its place.
    """

    shop: Shop
    tariff: Tariff
    decoder: Decoder
    by_urgency: Ints
    urgency: Ints
    rivals: int
    waiting: Ints
    eligible: Ints

    def __init__(self, data: SchedulingData, decoder: Decoder) -> None:
        self.shop, self.tariff, self.decoder, shop = data.shop, data.tariff, decoder, data.shop
        self.by_urgency, self.urgency = data.by_urgency, np.argsort(data.by_urgency)
        self.rivals = 1 if data.baseline or not shop.machines else MIXED_RIVALS if shop.has_resources else SHOP_RIVALS
        self.waiting, self.eligible = np.zeros(shop.tasks, np.int64), np.zeros(shop.tasks // 32 + 1, np.int64)

    def run(self) -> None:
        shop, decoder, placed = self.shop, self.decoder, 0
        decoder.begin()
        for task in range(shop.tasks):
            decoder.timetable.hold[task] = 0
            self.waiting[task] = shop.before.first[task + 1] - shop.before.first[task]
            if self.waiting[task] == 0:
                self.toggle(self.urgency[task])
        while placed < shop.tasks:
            rank = self.next_rank()
            task = self.by_urgency[rank % shop.tasks]
            self.toggle(rank)
            if not self.tariff.is_replan or rank >= shop.tasks:
                mode = self.quickest_mode(task)
            elif self.may_stay(task):
                mode = self.tariff.former_mode[task]
            else:
                self.toggle(rank + shop.tasks)
                continue
            decoder.place(task, mode, decoder.earliest_start(task, mode))
            placed += 1
            for arc in range(shop.after.first[task], shop.after.first[task + 1]):
                self.waiting[shop.after.item[arc]] -= 1
                if self.waiting[shop.after.item[arc]] == 0:
                    self.toggle(self.urgency[shop.after.item[arc]])

    def toggle(self, rank: int) -> None:
        self.eligible[rank >> 6] ^= bit(rank)

    def next_rank(self) -> int:
        best, first_start, seen = NONE, math.inf, 0
        for index in range(len(self.eligible)):
            word = self.eligible[index]
            while word != 0 and seen < self.rivals:
                rank, seen = 64 * index + lowest(word), seen + 1
                word ^= bit(rank)
                task = self.by_urgency[rank % self.shop.tasks]
                start = self.decoder.earliest_start(task, self.quickest_mode(task))
                if start < first_start:
                    best, first_start = rank, start
            if seen == self.rivals:
                break
        self.decoder.timetable.work += 30 * seen
        return best

    def quickest_mode(self, task: int) -> int:
        """The one that ends first, if its duration counts twice: that is also time which others lose."""
        shop, best, least = self.shop, self.shop.first_mode[task], math.inf
        for mode in range(best, shop.first_mode[task + 1] if shop.is_flexible else 0):
            end = self.decoder.earliest_start(task, mode) + 2 * shop.duration[mode]
            if end < least:
                best, least = mode, end
        return int(best)

    def may_stay(self, task: int) -> bool:
        mode, start, hold = self.tariff.former_mode[task], self.tariff.former_start[task], self.decoder.timetable.hold
        if mode <= NEW or start + self.shop.duration[mode] > self.shop.latest_end[mode]:
            return False
        hold[task] = start
        if self.decoder.earliest_start(task, mode) > start:
            hold[task] = 0
            return False
        return True
