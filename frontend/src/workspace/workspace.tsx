// The one screen: a header, the tabs on the left, and the plot with its messages on the right.

import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button, Icon, NoticeLine, useConnection } from "./controls";
import { Dialog } from "./dialog";
import { Header } from "./header";
import { PlotSide } from "./plotside";
import { flushOnLeaving, focusKeeper, handleKeys } from "./shortcuts";
import { type Sheet, tableWidth } from "./table/sheet";
import { TABS } from "./tabs";

const LATE = "The kernel is busy or has stopped. What you do waits here, and is not saved yet.";

export function Workspace({ height }: { height: string }) {
  const connection = useConnection();
  const { store, screen } = connection;
  const root = useRef<HTMLDivElement>(null);
  const { sheet } = (connection.contents.data ?? {}) as { sheet?: Sheet };
  const keepFocus = useRef(() => {});
  const [, redraw] = useState({});

  useLayoutEffect(() => {
    const element = root.current as HTMLElement;
    const view = new AbortController();
    const stop = connection.listen(() => redraw({}));
    // The moves of a drag change nothing outside the plot.
    store.listen(() => store.inGesture || redraw({}), view.signal);
    handleKeys(element, connection, view.signal);
    flushOnLeaving(element, connection, view.signal);
    keepFocus.current = focusKeeper(element, view.signal);
    // JupyterLab gives the focus to what holds the workspace, where no key would reach it.
    const takeFocus = () => element.focus({ preventScroll: true });
    element.parentElement?.addEventListener("focus", takeFocus, { signal: view.signal });
    if (document.activeElement === element.parentElement) takeFocus();
    return () => {
      stop();
      view.abort();
    };
  }, []);
  useLayoutEffect(() => keepFocus.current());

  return (
    <div
      ref={root}
      class="eiv eiv-workspace"
      style={{ height }}
      tabIndex={-1}
      data-confirmed={String(Boolean(screen.id) && !connection.unanswered.length && !screen.stale)}
      data-late={connection.late || undefined}
    >
      {/* The result that a saved notebook shows in the workspace's place. */}
      <style>{`.eiv-still-${screen.id}{display:none}`}</style>
      <Header />
      <div class="eiv-halves" style={{ "--eiv-table": sheet && tableWidth(sheet) }}>
        <Panel />
        <PlotSide />
      </div>
      {screen.opening && <Dialog opening={screen.opening} />}
    </div>
  );
}

function Panel() {
  const connection = useConnection();
  const { tab, screen, contents } = connection;
  const id = useId();
  const open = TABS.find(({ name }) => name === tab) ?? TABS[0];
  const failure = screen.tab === tab && screen.failure;
  const choose = (name: string) => connection.act({ kind: "tab", name });

  function press({ key, currentTarget }: KeyboardEvent): void {
    const step = { ArrowRight: 1, ArrowLeft: TABS.length - 1 }[key];
    if (!step) return;
    const next = (TABS.indexOf(open) + step) % TABS.length;
    choose(TABS[next].name);
    ((currentTarget as Element).children[next] as HTMLElement).focus();
  }

  return (
    <div class="eiv-panel">
      <div role="tablist" aria-label="Workspace" onKeyDown={press}>
        {TABS.map(({ name, title }) => (
          <button
            type="button"
            role="tab"
            aria-selected={name === tab}
            aria-controls={id}
            tabIndex={name === tab ? 0 : -1}
            onClick={() => choose(name)}
          >
            {title}
          </button>
        ))}
      </div>
      <div
        key={tab}
        id={id}
        role="tabpanel"
        aria-label={open.title}
        aria-busy={screen.tab !== tab || screen.stale}
        data-tab={tab}
      >
        {failure ? <NoticeLine notice={failure} /> : <open.View content={contents[tab] as never} />}
      </div>
      <Foot />
    </div>
  );
}

/** What came of the last action, long work, and a kernel that does not answer. */
function Foot() {
  const connection = useConnection();
  const { remarks, late, screen } = connection;
  return (
    <div class="eiv-foot" role="status">
      {late && <NoticeLine notice={{ code: "late", tone: "advice", line: LATE }} />}
      {screen.job && (
        <div class="eiv-job">
          <span>{screen.job.label}</span>
          <progress key={screen.job.share === null} value={screen.job.share ?? undefined} />
          <Button does={{ kind: "cancel" }}>Cancel</Button>
        </div>
      )}
      {remarks.length > 0 && (
        <div class="eiv-remarks">
          <div>
            {remarks.slice(-3).map((notice) => (
              <NoticeLine key={notice.line} notice={notice} />
            ))}
          </div>
          <Button look="plain" aria-label="Dismiss" does={() => connection.say("")}>
            <Icon name="close" />
          </Button>
        </div>
      )}
    </div>
  );
}
