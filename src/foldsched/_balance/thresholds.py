"""The search over thresholds: which windows of time to ask about, and what the answers prove."""

import threading
from collections.abc import Iterator
from typing import Any

from foldsched._balance.frontier import Corner, Frontier, Span
from foldsched._balance.question import Bins, Question, Refutation, Strategy
from foldsched._kernels.core import Stop
from foldsched._model.numbers import as_text
from foldsched._model.result import PROOF_KINDS
from foldsched._run import Run
from foldsched._shop.types import Packing, Shop


class Thresholds:
    """The state that all strategies share. Lower scores are better under every objective."""

    def __init__(self, shop: Shop, objective: str, run: Run[Packing], start: Packing) -> None:
        self._shop, self._objective, self._run = shop, objective, run
        self._lock = threading.RLock()
        self._sign = -1 if objective == "min-completion" else 1
        # No machine finishes later than it would with every job that it can run.
        horizon = min(
            kind.pace * sum([s * n for s, n in zip(kind.sizes, shop.counts, strict=True) if s])
            for kind in shop.kinds
        )
        latest = max(kind.pace for kind in shop.kinds)
        self._frontier = Frontier(
            [kind.pace for kind in shop.kinds],
            horizon + latest,
            Refutation("certificate", "shortage"),
        )
        self.best = self._ends(start)
        self._run.offer(self._sign * self._score(self.best) * shop.unit, start)
        self._publish()

    def _score(self, ends: Corner) -> int:
        if self._objective == "envy":
            return max(0, ends.last - ends.first)
        return ends.last if self._objective == "makespan" else -ends.first

    def _ends(self, packing: Packing) -> Corner:
        bins = self.question(Span(0, None)).bins
        times = [bins[k].load(jobs) * self._shop.kinds[k].pace for k, _, jobs in packing]
        if sum(bundle.copies for bundle in packing) < sum(b.number for b in bins):
            times.append(0)
        return Corner(min(times), max(times))

    def question(self, span: Span) -> Question:
        bins = [
            Bins(k.count, k.sizes, -(-span.low // k.pace), span.high and span.high // k.pace)
            for k in self._shop.kinds
        ]
        return Question(self._shop.counts, tuple(bins), self._shop.uniform)

    def ask(self, span: Span, strategy: Strategy, steps: int, stop: Stop) -> bool | None:
        """Whether all machines can finish within `span`; None if the strategy cannot tell."""
        stop.poll()
        question = self.question(span)
        answer = strategy(question, steps, stop)
        if isinstance(answer, Refutation):
            with self._lock:
                self._frontier.add(span, answer)
                self._publish()
            return False
        if answer is None:
            return None
        ends = self._ends(answer)
        with self._lock:
            if self._score(ends) < self._score(self.best):
                self.best = ends
                self._run.offer(self._sign * self._score(ends) * self._shop.unit, answer)
        return span.holds(Span(*ends)) or None

    def _publish(self) -> None:
        """Report the bound with the strongest kind of proof that reaches it."""
        bounds = [min(map(self._score, self._frontier.corners(kind))) for kind in PROOF_KINDS]
        kind = PROOF_KINDS[bounds.index(bounds[-1])]
        steps = self._needed(bounds[-1], self._frontier.staircase(kind))

        def details() -> dict[str, Any]:
            return (
                {"windows": [self._window(*step) for step in steps]}
                if kind == "certificate"
                else {}
            )

        self._run.prove(self._sign * bounds[-1] * self._shop.unit, kind, details)

    def _needed(
        self, bound: int, steps: list[tuple[Span, Refutation]]
    ) -> list[tuple[Span, Refutation]]:
        if self._objective == "min-completion":
            return steps[-1:]
        return [] if bound == 0 else steps[:1] if self._objective == "makespan" else steps

    def _window(self, span: Span, why: Refutation) -> dict[str, Any]:
        unit = self._shop.unit
        window: dict[str, Any] = {
            "low": as_text(span.low * unit),
            "high": None if span.high is None else as_text(span.high * unit),
            "argument": why.argument,
        }
        if why.prices is not None:
            window["prices"] = self._shop.by_name(why.prices)
        return window

    def unchecked_spans(self) -> list[Span]:
        """The spans on which the bound rests without a certificate."""
        bound = min(map(self._score, self._frontier.corners()))
        steps = self._needed(bound, self._frontier.staircase())
        return [span for span, why in steps if why.kind != "certificate"]

    def raise_bound(self, strategy: Strategy, steps: int) -> Iterator[None]:
        """Refute all that `strategy` can, given that it refutes a span whenever a wider one."""
        if self._objective != "min-completion":
            yield from self._push(strategy, steps, "last")
        if self._objective != "makespan":
            yield from self._push(strategy, steps, "first")
        if self._objective == "envy":
            yield from self._cover(strategy, steps)

    def _push(self, strategy: Strategy, steps: int, end: str) -> Iterator[None]:
        """Move the bound on one end, by doubling strides and then by bisection."""
        sign = 1 if end == "last" else -1
        ceiling, stride = sign * getattr(self.best, end), 0
        while True:
            corners = self._frontier.corners()
            floor = corners[0].last if sign > 0 else -corners[-1].first
            ceiling = min(ceiling, sign * getattr(self.best, end))
            if floor >= ceiling:
                return
            probe = min(floor + stride, (floor + ceiling - 1) // 2)
            span = self._frontier.tight(Span(0, probe) if sign > 0 else Span(-probe, None))
            if self.ask(span, strategy, steps, self._run.stop) is False:
                stride = max(4 * stride, (ceiling - floor) // 64, 1)
            else:
                ceiling = (span.high or 0) if sign > 0 else -span.low
            yield

    def _cover(self, strategy: Strategy, steps: int) -> Iterator[None]:
        """Under envy, rule out every first finishing time of a better schedule, range by range."""
        frontier = self._frontier
        corners = frontier.corners()
        ranges = [(corners[0].last - self._score(self.best) + 1, corners[-1].first)]
        doubts = 0
        while ranges and doubts < _MOST_DOUBTS:
            earliest, latest = ranges.pop()
            earliest, latest = frontier.after(earliest - 1), frontier.before(latest + 1)
            envy = self._score(self.best)
            span = frontier.tight(Span(earliest, latest + envy - 1))
            if earliest > latest or not envy or frontier.refutes(span):
                continue
            answer = self.ask(span, strategy, steps, self._run.stop)
            doubts += answer is None
            if self._score(self.best) < envy and answer is not False:
                ranges.append((earliest, latest))
            elif answer is not False and earliest < latest:
                middle = (earliest + latest) // 2
                ranges += [(earliest, middle), (middle + 1, latest)]
            yield

    def close_in(self, strategy: Strategy, steps: int, doubts: int) -> Iterator[None]:
        """Ask about thresholds between bound and value, until `doubts` of them stay open.

        The bound comes first, as it is most often the optimum. After that the range is bisected,
        and every third question is whether anything beats the best schedule at all.
        """
        open_below = None
        for turn in range(_MOST_TURNS):
            corner = min(self._frontier.corners(), key=self._score)
            floor, best = self._score(corner), self._score(self.best)
            floor = floor if open_below is None else max(floor, open_below)
            if floor >= best or not doubts:
                return
            target = floor if turn == 0 else best - 1 if turn % 3 == 0 else (floor + best - 1) // 2
            span = self._frontier.tight(self._span(corner, target))
            if self.ask(span, strategy, steps, self._run.stop) is None:
                open_below, doubts = self._past(target), doubts - 1
            yield

    def _past(self, target: int) -> int:
        """The next score that may give another question than `target`."""
        if self._objective == "envy":
            return target + 1
        return self._frontier.after(target) if self._sign > 0 else -self._frontier.before(-target)

    def _span(self, corner: Corner, target: int) -> Span:
        """Times around the corner within which any schedule scores `target` or better."""
        if self._objective == "envy":
            low = self._frontier.after((corner.first + corner.last - target) // 2 - 1)
            low = min(low, corner.first)
            return Span(low, max(low + target, corner.last))
        return Span(0, target) if self._objective == "makespan" else Span(-target, None)


# Under envy a range is split while a strategy cannot tell. This many splits reach single times.
_MOST_DOUBTS = 40
# Enough to bisect 60-bit loads, and to stop envy from chipping at a wide frontier.
_MOST_TURNS = 200
