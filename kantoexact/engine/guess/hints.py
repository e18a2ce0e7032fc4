"""What a rung of the ladder suggests."""

from typing import Literal, NamedTuple


class Guess(NamedTuple):
    """A basis, and what it seems to show.

    `variable` is a basic one that cannot reach its bound if the program looks infeasible, or a nonbasic one that
    nothing blocks if it looks unbounded. `rises` is the way in which that variable would have to move, or can.
    """

    members: list[int]
    at_upper: list[int]
    looks: Literal["optimal", "infeasible", "unbounded"] | None = None
    variable: int = -1
    rises: bool = False
