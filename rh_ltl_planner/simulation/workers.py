"""Calls one function on many tasks, in processes that never outlive the call."""

import multiprocessing
import os
import pickle
import signal
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from rh_ltl_planner.errors import PlannerError

Task = TypeVar("Task")
Result = TypeVar("Result")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parallel_map(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    jobs: int,
    on_result: Callable[[], object] = lambda: None,
) -> list[Result]:
    """The results, in the tasks' order. What the tasks share is sent to each process once.

    Work that cannot be pickled, such as a lambda, is done in this process.
    """
    jobs = min(jobs, len(tasks))
    work = _pickled((function, tasks)) if jobs > 1 else None
    results: dict[int, Result] = {}
    if work is None:
        for number, task in enumerate(tasks):
            results[number] = function(task)
            on_result()
    else:
        with _workers(jobs) as pipes:
            for number, result in _share_out(work, len(tasks), pipes):
                if isinstance(result, Exception):
                    raise result
                results[number] = result
                on_result()
    return [results[number] for number in range(len(tasks))]


def _pickled(work: object) -> bytes | None:
    try:
        return pickle.dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError):
        return None


@contextmanager
def _workers(count: int) -> Iterator[list[Connection]]:
    """No standard pool will do: one waits for ever on a killed worker, the other cannot stop."""
    # A fork is unsafe once there are threads, and numpy and tqdm start some.
    context = multiprocessing.get_context("spawn")
    processes: list[BaseProcess] = []
    pipes: list[Connection] = []
    # Left to start with the first worker, it would unblock Ctrl-C.
    resource_tracker.ensure_running()
    try:
        # Workers inherit the mask, so Ctrl-C passes them by even while they import.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            for _ in range(count):
                ours, theirs = context.Pipe()
                pipes.append(ours)
                with theirs:
                    worker = context.Process(target=_serve, args=(theirs,), daemon=True)
                    worker.start()
                processes.append(worker)
        except OSError as error:
            raise PlannerError(f"cannot start {count} processes: {error.strerror}") from None
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield pipes
    finally:
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
        for pipe in pipes:
            pipe.close()


def _share_out(work: bytes, count: int, pipes: list[Connection]) -> Iterator[tuple[int, Any]]:
    """Each task's number with its result or exception, as they come."""
    numbers = iter(range(count))
    busy: dict[Any, int] = {}

    def employ(pipe: Any) -> None:
        if (number := next(numbers, None)) is not None:
            pipe.send(number)
            busy[pipe] = number

    try:
        for pipe in pipes:
            pipe.send_bytes(work)
            employ(pipe)
        while busy:
            ready: Any = wait(list(busy))[0]
            yield busy.pop(ready), ready.recv()
            employ(ready)
    except (EOFError, OSError):
        raise PlannerError(
            "a worker process ended early. If memory ran out, use fewer jobs."
        ) from None


def _serve(pipe: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        work, tasks = pipe.recv_bytes(), None
        while True:
            number = pipe.recv()
            try:
                if tasks is None:
                    function, tasks = pickle.loads(work)
                result = function(tasks[number])
            except PlannerError as error:
                result = error
            except Exception:
                result = RuntimeError(f"in a worker process:\n{traceback.format_exc()}")
            pipe.send(result)


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
