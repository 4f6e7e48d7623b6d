"""Direct fit: the same law fitted to the measured columns, beside the line of straightened ones."""

from eivwidgets.fitting import Fit, FitResult
from eivwidgets.fitting.diagnostics.alternatives import direct_fit
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.why.page import Page, Topic, per

# Results within this many u of each other lead to the same conclusions.
_AGREEMENT = 0.5


class DirectPage(Page):
    def applies(self) -> bool:
        analysis = self.session.analysis
        table = analysis.state.table
        is_straightened = any(table.columns[index].formula for index in table.plotted)
        is_line = not analysis.measured_failure and isinstance(analysis.measured_fit, Fit)
        return is_straightened and is_line

    def takes_parameter(self, topic: Topic) -> bool:
        return False

    def about(self, topic: Topic) -> Json:
        """Of the measured points, as a what-if on the axes has no place in the columns."""
        line = self.session.measured_fit
        direct = direct_fit(line)
        scope = [topic.says("direct.measured")] if topic.state.what_if else []
        frame = {"scope": scope, "isSupposed": False}
        if direct is None:
            return {**frame, "lead": topic.says("direct.none")}
        others = {each.name: each for each in direct.plain_parameters}
        pairs = [(own, others[own.name]) for own in line.plain_parameters if own.name in others]
        gaps = {own.name: abs(own.value - other.value) / own.u for own, other in pairs if own.u}
        name = max(gaps, key=gaps.__getitem__, default="")
        lead = topic.says("direct.agrees")
        if name and gaps[name] > _AGREEMENT:
            lead = topic.says("direct.differs", name=name, times=topic.times(gaps[name]))
        rows = [["", topic.says("direct.line"), topic.says("page.direct")]]
        rows += [
            [
                per(own.name, own.unit),
                topic.say.pm(own.value, own.u),
                topic.say.pm(other.value, other.u),
            ]
            for own, other in pairs
        ]
        rows.append(["χ²", _chi2(topic, line), _chi2(topic, direct)])
        # On the straightened axes the same law is a line again.
        guide = {own.name: others.get(own.name, own).value for own in line.plain_parameters}
        guides = {"lines": [{"label": topic.says("page.direct"), **guide}]}
        return {**frame, "lead": lead, "direct": rows, "guides": guides}


def _chi2(topic: Topic, fit: FitResult) -> str:
    return "–" if fit.chi2 is None else topic.say.digits(fit.chi2, 3)
