// The draggable plot of an exported HTML report. It needs no kernel and no network.
//
// Put eivwidgets/static/report.css in a <style>, and after the following, report.js in a <script>:
//
//   <div data-eiv-plot>
//     <script type="application/json">TEXT</script>
//     ...a static figure, for print and for a browser that runs no scripts...
//   </div>
//
// TEXT is `eivwidgets.session.payload.plot_json(analysis, voice)`, which needs no more escaping.
// The script adds an element of class "eiv-board" to each such div at once, and gives the div the
// class "eiv-live". On a screen the style sheet then hides the div's other children, and in print
// it hides the board instead, so that a what-if is never printed. The plot starts from the measured
// points. Its colours are the `--eiv-*` properties of theme.css, which a page may set on ".eiv".

import "../plot/report.css";
import { mountBoard } from "../plot/board";
import { button, enable, html, write } from "../plot/dom";
import { sceneReader } from "../plot/payload";
import type { Piece, Stage } from "../plot/stage";
import { Store } from "../plot/store";
import { word } from "../plot/words";

function captionOf({ store }: Stage): Piece {
  const text = html("span");
  const reset = button(word(store.scene, "reset"), () => store.goBack("reset"));
  const draw = () => {
    const { whatIf } = store.picture;
    write(text, word(store.shown, whatIf ? "supposing" : "hint"));
    enable(reset, whatIf);
  };
  return { element: html("div", "caption", {}, text, reset), draw };
}

for (const host of document.querySelectorAll("[data-eiv-plot]:not(.eiv-live)")) {
  const start = sceneReader()(JSON.parse(host.querySelector("script")?.textContent ?? ""));
  const store = new Store(start);
  store.onEdit = ({ kind }) => {
    // Back to Python's own numbers, to the last digit.
    if (kind === "reset") store.adopt({ ...store.scene, confirmed: start.confirmed });
  };
  const { signal } = new AbortController();
  const extrasFor = (stage: Stage) => ({ under: [captionOf(stage)] });
  host.classList.add("eiv-live");
  mountBoard(host, store, { signal, canAlter: false, extrasFor });
}
