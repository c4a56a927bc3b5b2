"""How long a step may compute."""

import math
import time


class Budget:
    """Unlimited unless given seconds. It remembers whether any work was cut short."""

    def __init__(self, seconds: float = math.inf, parent: "Budget | None" = None) -> None:
        self._end = time.perf_counter() + seconds
        self._parent = parent
        self.cut_short = False

    def is_spent(self) -> bool:
        """Ask only with work left, and stop that work when the answer is yes."""
        if time.perf_counter() <= self._end:
            return False
        budget: Budget | None = self
        while budget is not None:
            budget.cut_short, budget = True, budget._parent
        return True

    def share(self, parts: int) -> "Budget":
        """One of so many equal parts of the time that is left."""
        if self._end == math.inf:
            return self
        return Budget((self._end - time.perf_counter()) / parts, parent=self)
