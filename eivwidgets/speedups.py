"""What this Python offers beyond the essentials: threads, processes and optional libraries.

A browser's Python has none of them. Every choice that depends on one is made through this module.
"""

import sys
import threading
from collections.abc import Callable
from importlib import import_module
from types import ModuleType

from eivwidgets.errors import refusal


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
