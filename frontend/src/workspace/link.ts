// All that the workspace needs of a host: a way to send to Python, and to hear from it.
// eivwidgets/widgets/link.py is the other end.

import type { Parts as PlotParts, Scene } from "../plot";
import type { Screen } from "./screen";

/** What Python shows, by name. Bytes inside a part arrive as a DataView. */
export type Parts = Partial<PlotParts & { screen: Screen }>;

export interface Listener {
  /** The parts that have changed, in any grouping. A new listener is given all that there are. */
  parts(changed: Parts): void;
  message(content: object, buffers: DataView[]): void;
  /** A kernel can be reached again: the edits that were never answered are sent once more. */
  reconnected(): void;
}

export interface Link {
  /** It may throw or drop the message. An edit stays in the outbox until Python has answered it. */
  send(content: object, buffers: ArrayBuffer[]): void;
  listen(listener: Listener): void;
  /** Points to draw, and to drag, before Python has sent anything. */
  sketch?: Scene;
  /** Gives the work's file another name in its folder, where the host can do it. */
  rename?(name: string): Promise<void>;
  /** Offered in the Export menu, where the host can do it. */
  openInNotebook?(): void;
}
