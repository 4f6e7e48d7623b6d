// The draggable plot of an exported HTML report. It needs no kernel and no network.
//
// Put eivwidgets/static/report.css in a <style>, and after the following, report.js in a <script>:
//
//   <div data-eiv-plot>
//     <script type="application/json">TEXT</script>
//     ...a static figure, for print and for a browser that runs no scripts...
//   </div>
//
// TEXT is `eivwidgets.session.payload.plot_json(session.analysis)`, which needs no more escaping.
// The script adds an element of class "eiv-board" to each such div at once, and gives the div the
// class "eiv-live". On a screen the style sheet then hides the div's other children, and in print
// it hides the board instead, so that a what-if is never printed. The plot starts from the measured
// points. Its colours are the `--eiv-*` properties of theme.css, which a page may set on ".eiv".

import "../plot/report.css";
import { type Board, boardOf, type Piece } from "../plot/board";
import { button, enable, html, write } from "../plot/dom";
import * as payload from "../plot/payload";
import { Store } from "../plot/store";

interface Embedded {
  measured: payload.MeasuredPart;
  supposed: payload.SupposedPart;
  result: payload.ResultPart;
}

function captionOf({ store }: Board): Piece {
  const text = html("span");
  const reset = button("Reset", () => store.commit({ kind: "reset" }));
  const draw = () => {
    const { whatIf } = store.picture;
    const hint = "Drag a point or the end of a bar to see what it would change.";
    write(text, whatIf ? "This is a what-if. The report's numbers are the measured ones." : hint);
    enable(reset, whatIf);
  };
  return { element: html("div", "caption", {}, text, reset), draw };
}

for (const host of document.querySelectorAll("[data-eiv-plot]:not(.eiv-live)")) {
  const embedded: Embedded = JSON.parse(host.querySelector("script")?.textContent ?? "");
  const measured = payload.measuredOf(embedded.measured);
  const points = payload.pointsOf(measured, embedded.supposed);
  // The report gives the warnings in its text, and nothing here could bring them up to date.
  const start = payload.sceneOf(measured, points, { ...embedded.result, warnings: [] });
  const store = new Store(start);
  store.onEdit = (edit) => {
    // Back to Python's own numbers, to the last digit.
    if (edit.kind === "reset") store.scene = { ...store.scene, confirmed: start.confirmed };
  };
  const { signal } = new AbortController();
  host.append(boardOf(store, signal, (board) => ({ under: [captionOf(board)] })).root);
  host.classList.add("eiv-live");
}
