"""Collect all that can be printed on paper, and bring the translations up to date with it.

    python scripts/catalogues.py          rewrites eivwidgets.pot, and updates each .po beside it
    python scripts/catalogues.py pl       also starts pl.po

A changed sentence loses its translation, or keeps it marked "fuzzy", which is never used.
"""

import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po
from jinja2.ext import babel_extract

from eivwidgets.messages.catalogue import entries
from eivwidgets.messages.language import LOCALE
from eivwidgets.reports.templates import BUILT_IN

TEMPLATE = LOCALE / "eivwidgets.pot"
HEADER = """\
# The words of eivwidgets' reports, sheets and keys.
#
# Keep each {field} as it is, with any style after its colon; fields may change places. Keep what
# stands between dollar signs, which is LaTeX, and the ** around bold text. Numbers in it take the
# language's decimal mark, a comma as {,}. Use the terms of the language's edition of the GUM.
#"""
# No date of its own, so that a run which finds nothing new changes nothing.
_DATE = datetime(2026, 1, 1, tzinfo=UTC)

Sentence = tuple[str | None, str | tuple[str, ...], str]


def sentences() -> Iterator[Sentence]:
    """Each text with its context and its file. A text that has a plural is a pair."""
    for path in sorted(BUILT_IN.rglob("*.j2")):
        source = BytesIO(path.read_bytes())
        place = f"templates/{path.relative_to(BUILT_IN).as_posix()}"
        for _, text, _, context in extract(babel_extract, source, options={"silent": "false"}):
            yield context, text, place
    for key, entry in entries(on_paper=True).items():
        if entry:
            text = tuple(entry) if isinstance(entry, list) else entry
            yield key, text, f"messages/english/{key.partition('.')[0]}.toml"


def blank(locale: str | None = None) -> Catalog:
    return Catalog(
        locale=locale,
        header_comment=HEADER,
        project="eivwidgets",
        version="",
        msgid_bugs_address=" ",
        last_translator=" ",
        language_team=" ",
        creation_date=_DATE,
        revision_date=_DATE,
        fuzzy=False,
    )


def template() -> Catalog:
    catalog = blank()
    for context, text, place in sentences():
        catalog.add(text, context=context, locations=[(place, None)])
    return catalog


def write(catalog: Catalog, path: Path) -> None:
    for message in catalog:
        # Babel takes "95 % confidence" for a format, and tools would then refuse translations.
        message.flags -= {"python-format", "python-brace-format"}
    content = BytesIO()
    write_po(content, catalog, width=0, ignore_obsolete=True, include_lineno=False)
    path.write_bytes(content.getvalue().rstrip() + b"\n")


def main(new: list[str]) -> None:
    LOCALE.mkdir(exist_ok=True)
    write(template(), TEMPLATE)
    for path in sorted({*LOCALE.glob("*.po"), *(LOCALE / f"{code}.po" for code in new)}):
        catalog = read_po(BytesIO(path.read_bytes())) if path.exists() else blank(path.stem)
        catalog.update(template(), update_creation_date=False)
        write(catalog, path)
        messages = [message for message in catalog if message.id]
        texts = ((m, [m.string] if isinstance(m.string, str) else m.string) for m in messages)
        lacking = sum(m.fuzzy or not all(forms or [""]) for m, forms in texts)
        print(f"{path.name}: {lacking} of {len(messages)} texts are still to be translated")


if __name__ == "__main__":
    main(sys.argv[1:])
