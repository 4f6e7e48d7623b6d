"""The .eiv file. docs/eiv-format.md describes it.

`schema.py` lists the keys of the latest format, and `migrations.py` brings older files up to it.
`json_text.py` turns a state into text and back, and `session_file.py` keeps that on the disk.
"""

from eivwidgets.session.storage.json_text import Encoder, decode
from eivwidgets.session.storage.session_file import (
    MAX_BYTES,
    Conflict,
    SessionFile,
    session_path,
    unused_path,
)

__all__ = [
    "MAX_BYTES",
    "Conflict",
    "Encoder",
    "SessionFile",
    "decode",
    "session_path",
    "unused_path",
]
