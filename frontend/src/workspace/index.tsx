// The workspace, for any host that can give it an element and a link to Python.

import { render } from "preact";
import { Connection } from "./connection";
import { Shared } from "./controls";
import type { Link } from "./link";
import { Workspace } from "./workspace";
import "./workspace.css";
import "./controls.css";

export type { Link, Listener, Parts } from "./link";

const connections = new WeakMap<Link, Connection>();

/** The state behind a link's views. Its `unanswered` are the edits that Python has yet to take. */
export function connectionOf(link: Link): Connection {
  const connection = connections.get(link) ?? new Connection(link);
  connections.set(link, connection);
  return connection;
}

/** With no `height` it fills the element. It returns what takes it down again. */
export function mount(element: HTMLElement, link: Link, height = "100%"): () => void {
  render(
    <Shared.Provider value={connectionOf(link)}>
      <Workspace height={height} />
    </Shared.Provider>,
    element,
  );
  return () => render(null, element);
}
