import type { Board, Piece } from "../plot/board";
import { button, enable, html, write } from "../plot/dom";
import { METHOD_NAMES } from "../plot/words";
import { chosenMethod } from "../twin/cloud";
import type { Settings } from "../twin/types";
import type { Kernel } from "./kernel";
import { icon, menuOf } from "./menu";

const METHODS = ["york", "wls", "ols", "deming", "orthogonal"];
const FORMATS = { html: "HTML report", ipynb: "Notebook", pdf: "PDF report" };

export function toolbarOf(
  { store }: Board,
  kernel: Kernel,
  view: Piece,
  signal: AbortSignal,
): Piece {
  const auto = html("option", "", { value: "auto" });
  const named = METHODS.map((value) => html("option", "", { value }, METHOD_NAMES[value]));
  const method = html("select", "select", { "aria-label": "Method" }, auto, ...named);
  method.addEventListener("change", () => {
    store.commit({ kind: "configure", settings: { method: method.value as Settings["method"] } });
  });

  const undo = button(icon("M5.5 3L2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H7"), () => store.undo(), {
    "aria-label": "Undo",
    title: "Undo (Ctrl+Z)",
  });
  const redo = button(icon("M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7H9"), () => store.redo(), {
    "aria-label": "Redo",
    title: "Redo (Ctrl+Shift+Z)",
  });
  const reset = button("Reset", () => store.commit({ kind: "reset" }), {
    title: "Drop the what-ifs",
  });
  const pin = button("Pin", () => store.commit({ kind: "pin" }), {
    title: "Keep this fit, to compare with and to report",
  });
  const open = button("Open…", () => kernel.request({ type: "open" }));
  const formats = Object.entries(FORMATS).map(([suffix, label]) =>
    button(label, () => {
      exports.close();
      kernel.request({ type: "export", suffix });
    }),
  );
  const exports = menuOf("Export", signal, html("div", "list", {}, ...formats));

  const group = (...content: (HTMLElement | string)[]) => html("div", "row", {}, ...content);
  const element = html("div", "toolbar", { role: "group", "aria-label": "Explorer" });
  element.append(
    html("label", "row", {}, html("span", "wide", {}, "Method"), method),
    group(undo, redo, reset),
    group(pin, view.element),
    group(open, exports.element),
  );

  function draw(): void {
    const { shown: scene, picture } = store;
    write(auto, `Auto: ${METHOD_NAMES[chosenMethod(picture.used, "auto")]}`);
    if (method.value !== scene.settings.method) method.value = scene.settings.method;
    enable(undo, store.scene.canUndo);
    enable(redo, store.scene.canRedo);
    enable(reset, picture.whatIf);
    enable(pin, picture.result !== null);
    view.draw();
  }
  return { element, draw };
}
