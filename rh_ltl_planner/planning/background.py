"""Slow work is handed to the caller's executor, so that no input waits for it."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

Background = Callable[[Callable[[], Any]], "Future[Any]"]


def run_into(future: "Future[Any]", work: Callable[[], Any]) -> None:
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)


def at_once(work: Callable[[], Any]) -> "Future[Any]":
    """For simulated time, where nothing else is waiting."""
    future: Future[Any] = Future()
    run_into(future, work)
    return future
