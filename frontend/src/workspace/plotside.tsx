// The plot, the menus that hang on it, and the warnings beneath it.

import { createPortal } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Board, type Guides, mountPlot } from "../plot";
import { Button, NoticeLine, useConnection } from "./controls";
import { Popup } from "./menu";
import { AxisMenu, ModelMenu } from "./model";
import type { Notice } from "./screen";

export function PlotSide() {
  const connection = useConnection();
  const { store, screen, contents, tab } = connection;
  const element = useRef<HTMLDivElement>(null);
  const [board, setBoard] = useState<Board>();
  const [menu, setMenu] = useState<{ axis: "x" | "y"; anchor: HTMLElement } | null>(null);
  const close = () => setMenu(null);

  useLayoutEffect(() => {
    const view = new AbortController();
    const onAxis = (axis: "x" | "y", anchor: HTMLElement) =>
      setMenu((open) => (open?.axis === axis ? null : { axis, anchor }));
    setBoard(mountPlot(element.current as HTMLElement, store, { signal: view.signal, onAxis }));
    return () => view.abort();
  }, []);

  const guides = !screen.failure && (contents[tab] as { guides?: Guides } | undefined)?.guides;
  useLayoutEffect(() => board?.show(guides || {}));

  const notices = [...(screen.saving?.notices ?? []), ...screen.notices];
  return (
    <div class="eiv-plotside">
      <div ref={element} class="eiv-plotbox" />
      {board && screen.model && createPortal(<ModelMenu model={screen.model} />, board.slot)}
      {menu && screen.model && (
        <Popup anchor={menu.anchor} label={`The ${menu.axis} axis`} onClose={close}>
          <AxisMenu axis={menu.axis} model={screen.model} onDone={close} />
        </Popup>
      )}
      <section class="eiv-warnings" aria-label="Warnings" aria-busy={Boolean(store.pending)}>
        {notices.map((notice, i) => (
          <Warning key={`${notice.code}${i}`} notice={notice} board={board} />
        ))}
      </section>
    </div>
  );
}

/** Pointing at a warning stresses its points. */
function Warning({ notice, board }: { notice: Notice; board?: Board }) {
  const { store } = useConnection();
  const points = notice.points ?? [];
  const { series = store.scene.active } = notice;
  const stress = () => board?.stress(series === store.scene.active ? points : []);
  const relax = () => board?.stress([]);
  const show = () => {
    store.activate(series);
    store.select(points);
  };
  useLayoutEffect(() => relax, []);
  return (
    <NoticeLine
      notice={notice}
      onPointerEnter={stress}
      onPointerLeave={relax}
      onFocusIn={stress}
      onFocusOut={relax}
    >
      {points.length > 0 && <Button does={show}>Show</Button>}
    </NoticeLine>
  );
}
