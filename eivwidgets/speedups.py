"""What this Python offers beyond the essentials: threads, processes and optional libraries.

A browser's Python has none of them. Every choice that depends on one is made through this module.
"""

import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.progress import advance

# Whatever the work prints goes to the other stream, and so cannot spoil the answer.
_WORK_APART = """
import importlib, os, pickle, sys
answer = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
sys.path[:], module, name = pickle.load(sys.stdin.buffer)
work = getattr(importlib.import_module(module), name)
with answer:
    pickle.dump(work(*pickle.load(sys.stdin.buffer)), answer)
os._exit(0)
"""
_SECONDS_BETWEEN_CHECKS = 0.1


def speedup(module: str) -> ModuleType | None:
    """A library that only makes something quicker, or None if it is missing or does not load."""
    try:
        return import_module(module)
    except Exception:  # A broken binary can raise anything on import.
        return None


def library(module: str, package: str | None = None) -> ModuleType:
    """A library that the job in hand cannot do without. `package` is its name for pip."""
    package = package or module
    try:
        return import_module(module)
    except Exception as error:
        top = module.partition(".")[0]
        is_missing = isinstance(error, ModuleNotFoundError) and error.name in (module, top)
        key = "libraries.missing_library" if is_missing else "libraries.broken_library"
        raise refusal(key, package=package, python=sys.executable, cause=error) from error


def started_thread(work: Callable[[], object], name: str) -> threading.Thread | None:
    """A daemon thread that does the work, or None where there are no threads."""
    thread = threading.Thread(target=work, name=name, daemon=True)
    try:
        thread.start()
    except RuntimeError:
        return None
    return thread


def has_threads() -> bool:
    return started_thread(lambda: None, "eivwidgets probe") is not None


def has_processes() -> bool:
    return sys.platform not in ("emscripten", "wasi") and speedup("_multiprocessing") is not None


def is_in_a_kernel() -> bool:
    """A kernel lasts for hours, and never gives back the memory of a library that it has loaded."""
    return "ipykernel" in sys.modules


def apart(module: str, name: str, *arguments: Any) -> Any:
    """Call a module's function in a process that ends with it, or when the work is cancelled.

    If that fails for any reason the call is made here, where its error can be raised as usual.
    """
    if has_processes() and (answer := _answer_of_process(module, name, arguments)):
        return pickle.loads(answer)
    return getattr(import_module(module), name)(*arguments)


def _answer_of_process(module: str, name: str, arguments: tuple[Any, ...]) -> bytes | None:
    import subprocess
    import tempfile

    try:
        with tempfile.TemporaryFile() as question:
            pickle.dump((sys.path, module, name), question)
            pickle.dump(arguments, question)
            question.seek(0)
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _WORK_APART],
                stdin=question,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    except (OSError, pickle.PicklingError, TypeError, AttributeError):
        return None
    with process:
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    answer, _ = process.communicate(timeout=_SECONDS_BETWEEN_CHECKS)
                    return None if process.returncode else answer
                advance()
        finally:
            process.kill()
