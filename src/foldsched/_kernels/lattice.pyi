from collections.abc import Sequence

FRACTION_BITS: int
LARGEST_COEFFICIENT: int
LARGEST_COORDINATE: int

class Enumeration:
    """The integer points in an ellipsoid; see cpp/lattice/enumeration.hpp."""

    def __init__(
        self,
        slopes: Sequence[Sequence[int]],
        centres: Sequence[int],
        lengths: Sequence[int],
        bounds: Sequence[tuple[Sequence[int], int, int]],
        /,
    ) -> None: ...
    def advance(self, reach: int, steps: int, /) -> list[int] | None: ...
    @property
    def steps(self) -> int: ...
    @property
    def finished(self) -> bool: ...
    @property
    def overflowed(self) -> bool: ...
