"""The stage and progress of a long run, as one line on standard error."""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from kantoexact.model.deadline import observed_by


@contextmanager
def progress_shown(after_seconds: float, stays: bool = False) -> Iterator[None]:
    """An activity that ends in an ellipsis is a stage. Any other is counted. With `stays`, each keeps its line."""
    started, counts, bars, last = time.monotonic(), Counter[str](), list[Any](), ""

    def observe(activity: str) -> None:
        nonlocal last
        counts[activity] += 1
        if time.monotonic() - started >= after_seconds:
            from tqdm import tqdm

            text = activity.replace("…", "...") if activity.endswith("…") else f"{activity}: {counts[activity]:,}"
            stage, is_new = activity.partition(":")[0], activity.partition(":")[0] != last
            if not bars or (stays and is_new):
                for bar in bars:
                    bar.close()
                bars[:] = [tqdm(desc=text, file=sys.stderr, leave=stays, bar_format="{desc} [{elapsed}]", miniters=1)]
            bars[0].set_description_str(text, refresh=is_new)
            bars[0].update()
            last = stage

    try:
        with observed_by(observe):
            yield
    finally:
        for bar in bars:
            bar.close()
