"""The English text of each message, which is also what the translations start from."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "english"
# The setting by which a catalogue asks to be translated, as its messages can reach a report.
ON_PAPER = "on_paper"

# A text, or its singular and its plural.
Entry = str | list[str]


@cache
def catalogue(name: str) -> dict[str, Entry]:
    """The entries of one file in english/, or none if there is no such file."""
    import tomllib

    path = FOLDER / f"{name}.toml"
    if not name.isidentifier() or not path.is_file():
        return {}
    return tomllib.loads(path.read_text(encoding="utf-8"))


def entry(key: str) -> Entry | None:
    name, _, rest = key.partition(".")
    return None if rest == ON_PAPER else catalogue(name).get(rest)


def entries(on_paper: bool = False) -> dict[str, Entry]:
    """All entries by their full keys, or only those that are translated."""
    return {
        f"{path.stem}.{key}": text
        for path in sorted(FOLDER.glob("*.toml"))
        if catalogue(path.stem).get(ON_PAPER) or not on_paper
        for key, text in catalogue(path.stem).items()
        if key != ON_PAPER and not (on_paper and "@" in key and not key.endswith("@paper"))
    }
