"""A second process for the gates, which imports Great Expectations while dbt reads the files."""

import gc
import importlib.util
import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

Result = TypeVar("Result")

_started: list[Connection] = []


def start() -> None:
    """The process ends when this one does."""
    context = multiprocessing.get_context("spawn")
    near, far = context.Pipe()
    context.Process(target=_serve, args=(far,), daemon=True).start()
    far.close()
    _started.append(near)


def call(function: Callable[..., Result], *arguments: Any) -> Result:
    """In the second process if there is one. If it fails there, it runs here and raises here."""
    for pipe in _started:
        with suppress(OSError, EOFError):
            pipe.send((function, arguments))
            answer: list[Result] = pipe.recv()
            if answer:
                return answer[0]
    return function(*arguments)


def _import_when_used(name: str) -> None:
    if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        sys.modules[name] = module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        if parent := name.rpartition(".")[0]:
            setattr(sys.modules[parent], name.rpartition(".")[2], module)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    from lifemart.warehouse import gates

    # Only a few expectations use these, and they are a third of the import.
    for name in ("altair", "scipy.stats"):
        _import_when_used(name)
    gates.great_expectations()
    # Its progress bars, though off, would make a semaphore that Python later reports as leaked.
    sys.modules["tqdm"].tqdm.set_lock(threading.RLock())
    with suppress(OSError, EOFError):
        while True:
            function, arguments = pipe.recv()
            answer = []
            with suppress(Exception):
                answer.append(function(*arguments))
            pipe.send(answer)
