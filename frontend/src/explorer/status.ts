// What the kernel has to say: an error, a report on its way, or nothing for too long.

import type { Piece } from "../plot/board";
import { button, html, show, write } from "../plot/dom";
import type { Kernel } from "./kernel";

const LATE =
  "The kernel is busy or has stopped. The numbers here are the browser's own. Nothing is saved, " +
  "opened or exported until it answers.";

export function statusOf(kernel: Kernel): Piece {
  const message = html("span");
  const trace = html("pre", "", { tabindex: 0 });
  const details = html("details", "", {}, html("summary", "", {}, "Details"), trace);
  const alert = html("div", "alert", { role: "alert" }, html("div", "", {}, message, details));
  alert.append(button("Dismiss", () => kernel.dismiss()));
  const waiting = html("p", "waiting", { role: "status" });
  const element = html("div", "status", {}, alert, waiting);

  function draw(): void {
    const { problem, late, exporting } = kernel;
    show(alert, Boolean(problem.message));
    show(details, Boolean(problem.details));
    write(message, problem.message ?? "");
    write(trace, problem.details ?? "");
    write(waiting, late ? LATE : exporting ? "Waiting for the report…" : "");
  }
  return { element, draw };
}
