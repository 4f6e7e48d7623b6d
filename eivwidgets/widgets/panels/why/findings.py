"""The Repeat tab's sentences. None claims a difference that chance could have made."""

from eivwidgets.fitting.diagnostics.comparison import LABELS, suitability
from eivwidgets.fitting.line.problem import is_stated
from eivwidgets.fitting.settings import Method
from eivwidgets.fitting.simulation.simulate import Repeat
from eivwidgets.fitting.simulation.tallies import promised_u, tally, u_share
from eivwidgets.widgets.panels.why.charts import SHORT_NAMES
from eivwidgets.widgets.panels.why.markup import Content, element, number
from eivwidgets.widgets.panels.why.subject import Subject

ENOUGH_TRIALS = 100
# A difference counts from this many standard errors of the simulation.
_BEYOND_CHANCE = 3
# These are too small to matter, however sure: a share of u, and a bias in units of the spread.
_HARMLESS_U = 0.1
_HARMLESS_BIAS = 0.2


def spread(subject: Subject, run: Repeat) -> str:
    found, say = tally(run.slopes), subject.say
    u = promised_u(subject.fit, run)
    ratio, promised = found.spread / u, subject.size(u)
    verdict = f", as u(slope) = {promised} promises"
    if abs(ratio - 1) > max(_HARMLESS_U, _BEYOND_CHANCE * found.relative_u_spread):
        verdict = f", {'more' if ratio > 1 else 'less'} than u(slope) = {promised} promises"
    elif found.trials < ENOUGH_TRIALS:
        verdict = f": only a rough check of u(slope) = {promised}"
    louder = "" if run.noise == 1 else f" with {say.exact(run.noise)} times the noise"
    size = subject.size(found.spread, 2, subject.slope_unit)
    repeats = f"{subject.count(found.trials)} simulated repeats{louder}"
    return f"In {repeats} the slope spreads by {size}{verdict}."


def premise(subject: Subject) -> str:
    fit, data = subject.fit, subject.fit.data
    errors = "the size of the stated uncertainties"
    if not subject.states_u:
        errors = f"the size of the scatter, {'in y alone' if fit.method == 'ols' else 'in x and y'}"
    elif fit.scaled and fit.chi2 is not None and (fit.method == "york" or not is_stated(data.ux)):
        errors += " scaled by the scatter"
    said = f"Each repeat takes your line as the truth, draws new errors {errors}, and fits again."
    if suitability(fit)[0] is False:
        said += (
            f" {subject.method} assumes other errors than these, so it may not keep its promise."
        )
    return said


def coverage(subject: Subject, run: Repeat) -> Content:
    trials, level = len(run.slopes), subject.level_text
    chance = u_share(run.level, trials)

    def share(name: str, value: float) -> Content:
        return number(subject.say.percent(value, int(trials >= 1000)), name, value)

    def is_off(value: float) -> bool:
        return abs(value - run.level) > _BEYOND_CHANCE * chance

    verdict = f"{'fewer' if run.coverage < run.level else 'more'} than they should"
    if not is_off(run.coverage) and trials < ENOUGH_TRIALS:
        verdict = "so few repeats can show only a gross fault"
    elif not is_off(run.coverage):
        verdict = "as they should, within the limits of chance"
    parts = [share("coverage", run.coverage), f" of the {level} intervals, slope ± k·u, hold the "]
    parts.append(f"true slope: {verdict}.")
    score = run.interval_coverage
    if score is not None and is_off(run.coverage) and score != run.coverage:
        parts += [
            " The lopsided intervals of fit.slope_interval() hold it in ",
            share("score", score),
            ".",
        ]
    if run.unbounded and run.unbounded >= 0.01:
        parts.append(
            f" In {subject.share(run.unbounded)} of repeats the data do not bound the slope."
        )
    return element("p", "text", *parts, data_part="coverage")


def _is_biased(run: Repeat, method: Method) -> bool:
    found = tally(run.by_method[method])
    # A few trials can lie close together by chance, and their median is no surer for it.
    u_median = found.u_median * (1 if found.trials >= ENOUGH_TRIALS else 2)
    least = max(_BEYOND_CHANCE * u_median, _HARMLESS_BIAS * found.spread)
    return abs(found.median - run.true_slope) > least


def ols_bias(subject: Subject, run: Repeat) -> str:
    if "ols" not in run.by_method:
        return ""
    truth = run.true_slope
    if abs(run.expected_ols - truth) <= 1e-14 * abs(truth) and not _is_biased(run, "ols"):
        return "OLS has no bias here: that takes errors in x, and a slope for them to flatten."
    bias = tally(run.by_method["ols"]).median - truth
    expected = _size(subject, run.expected_ols - truth, truth)
    if not _is_biased(run, "ols"):
        return f"The bias of OLS, {expected} in theory, is small beside its spread."
    way = "high" if bias > 0 else "low"
    if abs(truth) > abs(bias) / 2:
        way = "steep" if bias * truth > 0 else "shallow"
    return (
        f"OLS is too {way} by {_size(subject, bias, truth)} ({expected} in theory), and more "
        "points would not mend that."
    )


def _size(subject: Subject, bias: float, truth: float) -> str:
    if abs(truth) > abs(bias) / 2:
        return subject.share(abs(bias / truth))
    return subject.say.digits(abs(bias), 2, subject.slope_unit)


def parting(run: Repeat, *, can_be_louder: bool) -> str:
    methods = [method for method in LABELS if method in run.by_method]
    biased = [SHORT_NAMES[method] for method in methods if _is_biased(run, method)]
    if not biased:
        invitation = " Raise it to see whether they part." * (can_be_louder and len(methods) > 1)
        return f"At this noise every method centres close to the true slope.{invitation}"
    if len(biased) == len(methods):
        return "At this noise no method centres on the true slope."
    listed = " and ".join(filter(None, [", ".join(biased[:-1]), biased[-1]]))
    return f"At this noise {listed} {'misses' if len(biased) == 1 else 'miss'} the true slope."
