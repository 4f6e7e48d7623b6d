"""The Why tab: what limits the result, how the method bears on it, and whether it would repeat."""

from typing import Any

from eivwidgets.messages import Message
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice, word
from eivwidgets.widgets.pane import Host, Pane
from eivwidgets.widgets.why.direct_page import DirectPage
from eivwidgets.widgets.why.influence_page import InfluencePage
from eivwidgets.widgets.why.methods_page import MethodsPage
from eivwidgets.widgets.why.page import Page, Topic, limiting_parameter
from eivwidgets.widgets.why.repeat_page import RepeatPage


class WhyTab(Pane):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._pages: dict[str, Page] = {
            "influence": InfluencePage(host),
            "methods": MethodsPage(host),
            "repeat": RepeatPage(host),
            "direct": DirectPage(host),
        }
        self._page, self._parameter = "influence", ""

    def content(self) -> Json:
        session = self.session
        offered = [name for name, page in self._pages.items() if page.applies()]
        name = self._page if self._page in offered else offered[0]
        frame = {"page": name, "pages": [choice(n, word(f"why.page.{n}")) for n in offered]}
        if failure := session.analysis.failure:
            # The method may be what allows no fit, so the way back stays.
            is_chosen = session.state.settings.method != "auto"
            return {**frame, "failure": self.host.notice(failure, "advice"), "canReset": is_chosen}
        limiting = (limiting_parameter(session, each) for each in session.analysis.derived[::-1])
        topic = Topic(session, self._parameter or next(filter(None, limiting), ""))
        return {
            **frame,
            "parameter": topic.name,
            "parameters": topic.free if self._pages[name].takes_parameter(topic) else [],
            "scope": topic.scope(),
            "isSupposed": bool(session.state.what_if),
            **self._pages[name].about(topic),
        }

    def on_page(self, name: str) -> None:
        self._page = name

    def on_parameter(self, name: str) -> None:
        self._parameter = name

    def on_explain(self, name: str) -> None:
        self.host.tab, self._page, self._parameter = "why", "influence", name

    def on_do(self, page: str, verb: str, **arguments: Any) -> Message | None:
        """An action of one of the pages."""
        said: Message | None = getattr(self._pages[page], f"on_{verb}")(**arguments)
        return said


TAB = WhyTab
