"""Translates a mission into a generalised Büchi automaton, using Spot in a worker process."""

import atexit
import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rh_ltl_planner import limits
from rh_ltl_planner.errors import InputError, LimitError
from rh_ltl_planner.mission.alphabet import Alphabet
from rh_ltl_planner.mission.automaton import Automaton, degeneralise, with_modes
from rh_ltl_planner.mission.formula import ALWAYS, Formula, Mission
from rh_ltl_planner.mission.generalised import GeneralisedAutomaton


def translate(mission: Mission, alphabet: Alphabet) -> GeneralisedAutomaton:
    """The automaton of the mission, G F of its surveillance included, over the full letters."""
    fresh = tuple(part for part in mission.parts if not mission.pasts.get(part.key))
    general = _translate(replace(mission, parts=fresh), alphabet)
    for part in mission.parts:
        if past := mission.pasts.get(part.key):
            own = _translate(Mission((part,), ALWAYS), alphabet)
            word = alphabet.word_seen_as(past, part.propositions)
            general = general.intersection(own.resumed(word))
    return general


def _translate(mission: Mission, alphabet: Alphabet) -> GeneralisedAutomaton:
    answer = _ask(mission, alphabet.full_letters)
    sources, letters, targets, marks = np.array(answer["edges"], dtype=np.int64).reshape(-1, 4).T
    surveyed = np.isin(np.arange(len(alphabet.full_letters)), answer["surveyed"])
    surveyed &= ~alphabet.is_crossing
    return GeneralisedAutomaton(
        states=answer["states"],
        initial=answer["initial"],
        sources=sources,
        letters=letters,
        targets=targets,
        goals=[
            surveyed[letters],
            *(np.isin(letters, goal) for goal in answer["goals"]),
            *((marks >> mark) & 1 == 1 for mark in range(answer["sets"])),
        ],
        surveyed=surveyed,
        is_crossing=alphabet.is_crossing,
    )


def automaton_of(parts: Sequence[Formula], alphabet: Alphabet) -> Automaton:
    """An automaton for checking some parts of a mission, when goal order does not matter."""
    general = translate(Mission(tuple(parts), ALWAYS), alphabet)
    return with_modes(degeneralise(general, general.essential_goals()), alphabet)


def is_satisfiable(parts: Sequence[Formula]) -> bool:
    """Whether any word at all, on any map, satisfies every part."""
    return bool(_ask(Mission(tuple(parts), ALWAYS), None)["satisfiable"])


def _ask(mission: Mission, letters: list[frozenset[str]] | None) -> Any:
    aliases = {name: f"p{number}" for number, name in enumerate(mission.propositions)}
    answer = _worker.ask(
        {
            "formula": " & ".join(["1", *(f"({p.for_spot(aliases)})" for p in mission.parts)]),
            "surveillance": mission.surveillance.for_spot(aliases),
            "letters": letters and [[aliases[n] for n in x if n in aliases] for x in letters],
            "seconds": limits.TRANSLATION_SECONDS,
            "bytes": limits.TRANSLATION_BYTES,
            "edges": limits.AUTOMATON_EDGES,
        }
    )
    if "missing" in answer:
        raise InputError(
            f"Spot cannot be imported ({answer['missing']}). Install it with 'pip install spottl' "
            "or from conda-forge; PyPI's 'spot' is another project."
        )
    if "failed" in answer:
        raise LimitError(
            f"the formula is too large to translate: {answer['failed']}. Simplify it: each "
            "independent 'F' or 'U' can double its automaton, and fixing their order avoids that."
        )
    return answer


class _Worker:
    """Spot's process. It starts at the first request.

    It is then kept running, because starting it takes longer than most translations.
    """

    _process: "subprocess.Popen[str] | None"
    _lock: threading.Lock

    def __init__(self) -> None:
        self._forget()
        atexit.register(self._stop)
        os.register_at_fork(after_in_child=self._forget)

    def ask(self, request: dict[str, Any]) -> Any:
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._stop()
                self._process = self._start()
            process = self._process
            assert process.stdin is not None
            assert process.stdout is not None
            line = ""
            try:
                with contextlib.suppress(BrokenPipeError):
                    print(json.dumps(request), file=process.stdin, flush=True)
                    line = process.stdout.readline()
                if line.endswith("\n"):
                    return json.loads(line)
                timed_out = process.wait() == -signal.SIGALRM
            finally:
                if not line.endswith("\n"):
                    self._stop()
        if timed_out:
            return {"failed": f"it took longer than the limit of {request['seconds']:g} s"}
        return {"failed": "Spot went over the limit of its memory or stack"}

    @staticmethod
    def _start() -> "subprocess.Popen[str]":
        return subprocess.Popen(
            [sys.executable, str(Path(__file__).with_name("spot_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(BrokenPipeError), process:
                process.kill()

    def _forget(self) -> None:
        self._process = None
        self._lock = threading.Lock()


_worker = _Worker()
