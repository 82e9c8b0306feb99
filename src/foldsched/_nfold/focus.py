"""Within a small gap most bricks have no choice. The others make a much smaller form."""

from collections.abc import Sequence
from dataclasses import replace

from foldsched._model.numbers import Exact
from foldsched._nfold.form import Placed, Solution
from foldsched._nfold.priced import Priced


class Focus:
    """The `form` and `diagrams` of some kinds, with all others `fixed`."""

    def __init__(
        self, priced: Priced, kept: Sequence[int], fixed: Solution, cutoff: Exact | None
    ) -> None:
        whole = priced.form
        self.fixed, self._kept = fixed, kept
        self.diagrams = priced.diagrams.only(kept) if fixed else priced.diagrams
        self.form = replace(
            whole,
            kinds=[whole.kinds[kind] for kind in kept],
            sides=tuple(whole.missing(fixed)),
            constant=whole.value(fixed),
            origins=None,
            cutoff=min((c for c in (cutoff, whole.cutoff) if c is not None), default=None),
            certifiable=False,
        )

    @classmethod
    def whole(cls, priced: Priced) -> "Focus":
        return cls(priced, range(len(priced.form.kinds)), [], None)

    @classmethod
    def within(cls, priced: Priced, gap: Exact) -> "Focus":
        """Fixes each kind that has no choice in solutions less than `gap` above the bound."""
        kept, fixed, scaled = [], [], priced.scaled(gap)
        for index, kind in enumerate(priced.form.kinds):
            if only := priced.points(index, scaled, 1):
                fixed.append(Placed(index, kind.copies, only[0]))
            else:
                kept.append(index)
        return cls(priced, kept, fixed, priced.form.rounded_up(priced.bound + gap))

    def expanded(self, solution: Solution) -> Solution:
        """A solution of `form` as one of the whole."""
        return [*self.fixed, *(Placed(self._kept[kind], n, x) for kind, n, x in solution)]
