"""What a heading says of being an uncertainty, before any other column is looked at."""

import re
import unicodedata
from dataclasses import dataclass, replace

from eivwidgets.io import vocabulary as words
from eivwidgets.io.layout.name_and_unit import ColumnHeading, heading_from
from eivwidgets.io.vocabulary import looks_like_unit, plain

_GREEK = {"sigma": "σ", "sig": "σ", "delta": "Δ", "del": "Δ", "δ": "Δ", "∆": "Δ", "Σ": "σ"}
# A code page with no Greek leaves "?" in place of Δ and σ.
_SYMBOL = (
    r"(?i:sigma|delta)|sig|se(?=[A-Z0-9])|sd(?=[A-Z0-9])|u_?(?:c|r|rel)(?=[(_ ])|[uUsSdDeEσΣΔ∆δ?]"
)
_BEFORE = re.compile(rf"({_SYMBOL})(?:[\s_.:-]*\((.+)\)|[\s_.:-]*(.*))")
_AFTER = re.compile(rf"(.+?)(?:[\s_.:-]+({_SYMBOL})|((?i:sigma|delta|sig)|σ|se|sd))")
_COVERAGE_FACTOR = re.compile(r"[\s_,;]*\bk ?= ?([1-9](?:[.,]\d+)?)")
_LEVEL = re.compile(r"\b(68|90|95|99)(?:[.,]\d+)? ?%(?: ?(?:C\.?L\b\.?|confidence(?: level)?))?")
_MULTIPLE = re.compile(r"(?<![^\W_])([123])[\s_]?(?=(?:σ|s|sigma|sd|se|sem)(?![^\W_]))", re.I)
_TOKEN = re.compile(r"[^\W_]+(?:[/^*'′][^\W_]*)*|[±%]")
_PHRASES = (
    (re.compile(r"\+/?[-−]"), " ± "),
    (re.compile(r"[ée]cart[- _]type|st\.? ?dev|s\.[de]\.(?:m\.?)?", re.IGNORECASE), " sd "),
    (re.compile(r"(?<![^\W_])[dl]['’]"), " "),
    (re.compile(r"(?<=[^\W\d_])(?=Err|Unc|Std|Fehler)|(?<=[a-z]{3})(?=[A-Z])"), " "),
)
_GLUED = sorted((w for w in words.UNCERTAINTY if len(w) > 2), key=len, reverse=True)


@dataclass(frozen=True)
class Claim:
    """One reading of a heading as the uncertainty of `target`, which may be empty.

    `symbol` is the letter that marks it, as d does in dL. It is empty if a word does, which leaves
    no doubt. `coverage` is the 2 of 2σ, and 0 for an interval whose factor is unknown.
    Unless it `may_stand_alone`, the reading counts only if the target is a column.
    """

    target: str
    symbol: str = ""
    unit: str = ""
    is_relative: bool = False
    coverage: float = 1
    may_stand_alone: bool = False


def claims_of(heading: ColumnHeading) -> list[Claim]:
    """The readings of a heading as an uncertainty, the likeliest first."""
    if len(heading.text) > 200 or heading.spread:
        return []
    if factor := _COVERAGE_FACTOR.search(heading.text):
        claims = _claims_of_rest(heading, _COVERAGE_FACTOR.sub("", heading.text))
        coverage = float(factor[1].replace(",", "."))
        # With a k, even a U is surely an uncertainty.
        return [replace(claim, symbol="", coverage=coverage) for claim in claims]
    if level := _LEVEL.search(heading.text):
        claims = _claims_of_rest(heading, heading.text.replace(level[0], ""))
        # 68 % is what a standard uncertainty covers.
        coverage = 1 if level[1] == "68" else 0
        if sure := [replace(c, coverage=c.coverage * coverage) for c in claims if not c.symbol]:
            return sure
    found = []
    whole = heading.text != heading.name and not (heading.run and heading.run not in heading.name)
    # What was split off as a unit may be the quantity: "u (L)", "error in m", "dR/R".
    readings = [(heading.name, heading.unit), (heading.text, "")]
    for text, unit in readings if whole else readings[:1]:
        found += _claims(text, unit)
    is_plain_unit = looks_like_unit(heading.unit) or not whole
    if not is_plain_unit and any(c.is_relative or c.coverage != 1 for c in found):
        return [c for c in found if not c.unit]
    if not is_plain_unit and (inner := _claims(heading.unit, "")) and not inner[0].symbol:
        return [replace(inner[0], target=heading.name)]
    return found


def _claims_of_rest(heading: ColumnHeading, rest: str) -> list[Claim]:
    """The readings of what is left of a heading once its coverage is taken out."""
    from_row = "" if heading.unit in heading.text else heading.unit
    return claims_of(heading_from(re.sub(r"\s*(?:\(\)|\[\])", "", rest), from_row))


def _claims(text: str, unit: str) -> list[Claim]:
    text = re.sub(r"[$\\{}]", "", unicodedata.normalize("NFKC", text).replace("\\pm", "±"))
    coverage = 1
    if multiple := _MULTIPLE.search(text):
        coverage = int(multiple[1])
        text = _MULTIPLE.sub("", text)
        text = re.sub(r"(?<![^\W_])(?:σ|s|sigma)(?![^\W_])", "sd", text, flags=re.IGNORECASE)
    if re.match(r"(?:±|\+/?-)", unit):
        text, unit = f"{text} ±", re.sub(r"^(?:±|\+/?-)\s*", "", unit)
    ratio = re.fullmatch(r"(.+?)\s*/\s*(.+)", text)
    base = Claim("", unit=unit, coverage=coverage)
    if ratio and ratio[2] in ratio[1] and ratio[2] != ratio[1]:
        text, base = ratio[1], replace(base, is_relative=True)
    if share := re.match(r"%\s*|rel(?:ative)?[\s_.]+", text, re.IGNORECASE):
        base = replace(base, is_relative=True, unit="%" if "%" in share[0] else unit)
        text = text[share.end() :]
    return _by_word(text.strip(), base) + _by_symbol(text.strip(), base)


def _by_symbol(text: str, base: Claim) -> list[Claim]:
    found = []
    if before := _BEFORE.fullmatch(text):
        symbol, target = before[1], before[2] or before[3] or ""
        is_glued = len(symbol) == 1 and text[1:2].islower() and symbol.isascii()
        found.append(
            replace(
                base,
                target=re.sub(r"^(?:of|in|on) ", "", target),
                symbol="" if symbol[0] == "u" and (before[2] or len(symbol) > 1) else _same(symbol),
                is_relative=base.is_relative or symbol in ("ur", "u_r", "urel", "u_rel"),
                # "speed" is no s of "peed", unless there is such a column.
                may_stand_alone=not (is_glued and len(target) > 1),
            )
        )
    if after := _AFTER.fullmatch(text):
        found.append(replace(base, target=after[1], symbol=_same(after[2] or after[3])))
    return found


def _same(symbol: str) -> str:
    return _GREEK.get(symbol.lower() if len(symbol) > 1 else symbol, symbol)


def _by_word(text: str, base: Claim) -> list[Claim]:
    for pattern, replacement in _PHRASES:
        text = pattern.sub(replacement, text)
    # pandas calls the second of two columns headed "error" "error.1".
    text = re.sub(r"^\s*([^\W\d_]+|±)\s*\.\d$", r"\1", text)
    tokens = _TOKEN.findall(text)
    keys = [plain(token) for token in tokens]
    marks = [key for key in keys if key in words.UNCERTAINTY]
    if set(keys) & words.NOT_A_SIZE and not set(keys) & {"count", "rate", "signal"}:
        return []
    if set(keys) & words.INTERVAL and (marks or "ci" in keys or "ci95" in keys):
        base, marks = replace(base, coverage=base.coverage if base.coverage > 1 else 0), ["ci"]
    if not marks:
        return _by_compound(tokens, keys, base)
    # Spelt as a chemical element is, a word of two letters proves no more than a symbol does.
    if re.fullmatch("[A-Z][a-z]", text):
        return [replace(base, symbol=text, may_stand_alone=True)]
    is_percent = bool(set(keys) & words.PERCENT) and base.coverage > 0
    is_weak = set(marks) <= words.DEVIATION and not set(keys) & words.STANDARD
    claim = replace(
        base,
        symbol="Δ" if is_weak else "",
        unit="%" if is_percent else base.unit,
        is_relative=base.is_relative or is_percent or bool(set(keys) & words.RELATIVE),
        may_stand_alone=not is_weak,
    )
    dropped = words.UNCERTAINTY | words.RELATIVE | words.PERCENT | words.INTERVAL
    rest = [(token, key) for token, key in zip(tokens, keys, strict=True) if key not in dropped]
    # A filler may be part of the name, as in "Mean speed", or all of it, as I is.
    targets = [
        " ".join(t for t, key in rest if key not in words.FILLER or len(key) == 1),
        " ".join(token for token, _ in rest),
        *(
            " ".join(token for token, _ in rest[skip:])
            for skip in (1, 2)
            if rest[skip:] and rest[skip - 1][1] in words.FILLER
        ),
    ]
    return [replace(claim, target=target) for target in dict.fromkeys(targets)]


def _by_compound(tokens: list[str], keys: list[str], base: Claim) -> list[Claim]:
    """Readings of one word made of two: "xerr", "errx", "Längenfehler", "Messunsicherheit"."""
    for at, key in enumerate(keys):
        for word in _GLUED if len(key) > 2 else ():
            if key.endswith(word) or key.startswith(word):
                token = tokens[at]
                part = token[: -len(word)] if key.endswith(word) else token[len(word) :]
                is_sure = (len(word) > 5 and key.endswith(word)) or plain(part) in words.FILLER
                is_sure |= word in ("err", "error", "unc") and len(part) == 1
                others = [*tokens[:at], part, *tokens[at + 1 :]]
                target = " ".join(t for t in others if len(t) == 1 or plain(t) not in words.FILLER)
                return [
                    replace(
                        base, target=target, symbol="" if is_sure else "u", may_stand_alone=is_sure
                    )
                ]
    return []
