// The explorer's top half: the board, with all that needs or serves a kernel around it.

import { boardOf } from "../plot/board";
import { set } from "../plot/dom";
import { captionOf, keepOf, spreadOf } from "./caption";
import { guessingTool } from "./guessing";
import type { Kernel } from "./kernel";
import { claimKeys, keepFocus } from "./keys";
import { noticesOf } from "./notices";
import { onLeaving } from "./outbox";
import { pinsOf } from "./pins";
import { readingTool } from "./reading";
import { statusOf } from "./status";
import { toolbarOf } from "./toolbar";
import { type Modes, viewMenu } from "./view";
import "./explorer.css";
import "./tabs.css";

export function topOf(kernel: Kernel, signal: AbortSignal): HTMLElement {
  const status = statusOf(kernel);
  const { root, board } = boardOf(kernel.store, signal, (board) => {
    board.canLeaveOut = true;
    const [reading, guessing] = [readingTool(board), guessingTool(board)];
    const modes: Modes = [
      ["Move points", "move"],
      ["Select several", "select"],
      ["Pan", "pan"],
      ["Read a value off", reading.tool],
      ["Try your own line", guessing.tool],
    ];
    return {
      above: [toolbarOf(board, kernel, viewMenu(board, modes, signal), signal)],
      under: [captionOf(board)],
      before: [reading.panel, guessing.panel],
      after: [spreadOf(board), keepOf(board), noticesOf(board), pinsOf(board)],
    };
  });
  root.append(status.element);

  function follow(): void {
    status.draw();
    set(root, { "data-confirmed": String(!kernel.busy), "data-late": kernel.late });
    if (JSON.stringify(kernel.guides) === JSON.stringify(board.guides)) return;
    board.guides = kernel.guides;
    board.redraw();
  }
  kernel.changes.addEventListener("change", follow, { signal });
  follow();
  claimKeys(root, signal);
  keepFocus(root);
  onLeaving(root, () => kernel.flush(), signal);
  return root;
}
