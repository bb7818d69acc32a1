"""A clock for time-outs that never blames the server for this process's own stall."""

import threading
import time

LONGEST_STEP_S = 1.0
TICK_S = LONGEST_STEP_S / 2


class RunningClock:
    """Whoever waits reads it every TICK_S. A longer interval between two readings was a stall, or
    the caller was busy elsewhere, and counts as LONGEST_STEP_S. Any thread may call.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._read_at = time.monotonic()
        self._now_s = 0.0

    def now_s(self, longest_step_s: float = LONGEST_STEP_S) -> float:
        """Takes a longer step from a caller that knows how long it has waited."""
        with self._lock:
            real = time.monotonic()
            self._now_s += min(real - self._read_at, longest_step_s)
            self._read_at = real
            return self._now_s
