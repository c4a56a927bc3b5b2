"""The path so far, in a form that can be saved."""

from collections.abc import Hashable


class History:
    """A short word that leads an automaton to the same states as the whole path does.

    Loops are cut out, so it does not grow. Unlike state numbers, it means the same to every
    version of Spot, which is why saved progress holds it.
    """

    def __init__(self, states_at_start: Hashable) -> None:
        self.letters: list[int] = []
        self._reached = [states_at_start]

    def add(self, letter: int, states_after: Hashable) -> None:
        if states_after in self._reached:
            length = self._reached.index(states_after)
            del self.letters[length:], self._reached[length + 1 :]
        else:
            self.letters.append(letter)
            self._reached.append(states_after)
