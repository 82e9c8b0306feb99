"""From a packing by type to a schedule by name."""

from collections.abc import Iterator, Sequence

from foldsched._model.instance import Job, Machine
from foldsched._model.result import Group, JobRun
from foldsched._shop.types import Packing, Shop


class _Stock:
    """The named members of one type, handed out in order."""

    def __init__(self, members: Sequence[Job | Machine]) -> None:
        self._members = iter(members)
        self.name = ""
        self.left = 0
        self._advance()

    def _advance(self) -> None:
        if member := next(self._members, None):
            self.name, self.left = member.name, member.count

    def take(self, amount: int) -> Iterator[tuple[str, int]]:
        while amount:
            if not self.left:
                raise AssertionError("the packing holds more than the instance has")
            part = min(amount, self.left)
            yield self.name, part
            amount -= part
            self.left -= part
            if not self.left:
                self._advance()


def restore(shop: Shop, packing: Packing) -> tuple[Group, ...]:
    """Name the packing's jobs and machines. A bundle splits only where a name runs out."""
    jobs = [_Stock(members) for members in shop.members]
    machines = [_Stock(kind.members) for kind in shop.kinds]
    instant: dict[str, list[JobRun]] = {}
    for job, machine in shop.instant:
        instant.setdefault(machine, []).append(JobRun(job.name, job.count))
    groups = []
    for kind, copies, configuration in sorted(packing, key=lambda bundle: bundle.kind):
        while copies and configuration:
            runs = instant.pop(machines[kind].name, [])
            alike = 1 if runs else min(copies, machines[kind].left)
            if alike > 1:
                alike = max(1, min(alike, *(jobs[j].left // n for j, n in configuration)))
            for j, n in configuration:
                runs += [JobRun(name, part // alike) for name, part in jobs[j].take(n * alike)]
            [(name, _)] = machines[kind].take(alike)
            groups.append(Group(name, alike, tuple(runs)))
            copies -= alike
    if any(stock.left for stock in jobs):
        raise AssertionError("the packing leaves jobs out")
    return (*groups, *(Group(name, 1, tuple(runs)) for name, runs in instant.items()))
