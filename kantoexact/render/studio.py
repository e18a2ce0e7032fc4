"""Draw charts in a process of their own.

matplotlib's settings and warnings belong to the whole process. Apart, we change none of our caller's, and none of
theirs, nor a matplotlibrc or MPLBACKEND, changes our pictures.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from kantoexact.model.errors import LimitError

_SETTINGS = Path(__file__).parent / "templates" / "matplotlibrc"
_SCRIPT = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from kantoexact.render.charts import serve; serve()"
)


class Order(NamedTuple):
    """A function of charts.py by name, its arguments, and the kind of image: "inline" is SVG for a page."""

    chart: str
    arguments: tuple[Any, ...]
    kind: str = "inline"


def draw_all(orders: Sequence[Order]) -> list[bytes | LimitError]:
    if not orders:
        return []
    done = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", _SCRIPT],
        input=pickle.dumps([os.path.abspath(path) for path in sys.path]) + pickle.dumps(list(orders)),
        capture_output=True,
        cwd=_SETTINGS.parent,  # matplotlib looks here first.
        env=os.environ | {"MPLBACKEND": "agg", "MATPLOTLIBRC": str(_SETTINGS)},
    )
    if done.returncode:
        cause = "".join(done.stderr.decode(errors="replace").strip().splitlines()[-1:])
        return [LimitError(f"matplotlib failed ({cause})")] * len(orders)
    drawn: list[bytes | LimitError] = pickle.loads(done.stdout)
    return drawn


def draw(order: Order) -> bytes:
    (image,) = draw_all([order])
    if isinstance(image, LimitError):
        raise image
    return image
