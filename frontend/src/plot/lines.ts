// Each series' fit with its band, the lines that the active one is compared with, and their key.

import { lineOf } from "../twin/line/fit";
import { maxMin } from "../twin/line/maxMin";
import { bandFactor, curveOf } from "../twin/reading";
import { fitSeries } from "../twin/series";
import { type Curve, type Method, NoFit } from "../twin/types";
import { changeDetector, children, html, set, svg, write } from "./dom";
import type { Frame, Range } from "./frame";
import { colourStyle, dashes, numbered, pinStyle, sample } from "./looks";
import { endsOf, type NamedMethod, type Pin, type Scene } from "./scene";
import { band, polyline, traced } from "./shapes";
import { isFitHidden, type Stage } from "./stage";
import { typeable, word } from "./words";

export const MAX_MIN = "max_min";
// The bands of more series than this would only make a fog, so the active one alone has one.
const MOST_BANDS = 4;
const MEASURED = "stroke:var(--eiv-points, var(--eiv-fit));stroke-width:1.2;opacity:.65";
const SCATTER = "stroke:var(--eiv-accent);stroke-width:1.2;stroke-dasharray:1.5 3.5";

interface Entry {
  label: string;
  style: string;
  path(frame: Frame): string;
}

const entryOf = (label: string, style: string, curves: Curve[]): Entry[] => {
  const path = (frame: Frame) => curves.map((curve) => traced(frame, curve)).join("");
  return curves.length ? [{ label, style, path }] : [];
};

/** A pin that was made in other units has no place on these axes. */
export const comparable = ({ units }: Pin, { names }: Scene) =>
  units[0] === names.x.unit && units[1] === names.y.unit;

const FLAGS = ["xUncertain", "believesStated", "usesCorrelations", "takesRatio"] as const;
const named = ({ methods }: Scene, method?: Method): NamedMethod | undefined =>
  methods.find((each) => FLAGS.every((flag) => each[flag] === method?.[flag]));

/** What can be shown beside the fit: each method's, and for a line the schools' two extremes. */
export const overlaysOf = (scene: Scene) => [
  ...scene.methods,
  ...(scene.isLine ? [{ name: MAX_MIN, label: word(scene, MAX_MIN) }] : []),
];

function methodEntries({ store, guides }: Stage): Entry[] {
  const scene = store.shown;
  const { used, fit, near } = store.picture;
  const wanted = [...scene.view.overlays, ...guides.methods];
  return overlaysOf(scene).flatMap((overlay, i) => {
    const { name, label } = overlay;
    if (!wanted.includes(name) || name === named(scene, fit?.method)?.name) return [];
    if (!("xUncertain" in overlay)) {
      return entryOf(label, numbered(i), maxMin(used, scene.settings.through).map(lineOf));
    }
    const settings = { ...scene.settings, method: overlay, scale: null, scatter: false };
    const [other] = fitSeries(
      [{ key: name, points: used, shared: [], near }],
      scene.model,
      settings,
    );
    return other instanceof NoFit ? [] : entryOf(label, numbered(i), [other]);
  });
}

function otherEntries({ store, guides }: Stage): Entry[] {
  const scene = store.shown;
  const lines = guides.lines.flatMap(({ label, slope, intercept }, i) =>
    entryOf(label, dashes(i), [lineOf({ slope, centreX: 0, centreY: intercept })]),
  );
  const curves = guides.curves.map(({ label, x, y }, i) => {
    return { label, style: numbered(i + 1), path: (frame: Frame) => polyline(frame, x, y) };
  });
  const pins = scene.pins.flatMap((pin, i) => {
    if (!scene.view.pins || !pin.fit || !comparable(pin, scene)) return [];
    return entryOf(pin.name, pinStyle(i), [curveOf(pin.model, pin.fit.values)]);
  });
  return [...lines, ...curves, ...pins];
}

export function linesLayer(stage: Stage) {
  const [fits, others] = [svg("g"), svg("g", "others")];
  const element = svg("g", "", {}, fits, others);
  const legend = html("div", "legend");
  const methodsChanged = changeDetector();
  const fitChanged: ReturnType<typeof changeDetector>[] = [];
  let methods: Entry[] = [];

  function drawFit(group: Element, index: number): void {
    const { frame, store } = stage;
    const scene = store.shown;
    const picture = store.picture.each[index];
    const hidden = isFitHidden(stage);
    const hasBand = index === scene.active || scene.series.length <= MOST_BANDS;
    fitChanged[index] ??= changeDetector();
    if (!fitChanged[index](group, frame, picture, hidden, hasBand, scene.view.bandLevel)) return;

    const [area, measured, beyond, scatter, line] = group.children;
    const { fit, curve, result, measuredResult } = picture;
    const within = endsOf(scene.series[index].range);
    const trace = (what: Curve | null, over: Range, lift = 0) =>
      what && !hidden ? traced(frame, what, over, lift) : "";
    const factor = fit && hasBand && !hidden ? bandFactor(fit, scene.view.bandLevel) : 0;
    const sigma = result?.scatter;
    set(group, { style: colourStyle(scene, index) });
    set(area, { d: fit && factor ? band(frame, fit, factor, within) : "" });
    set(measured, {
      d: trace(measuredResult && curveOf(scene.model, measuredResult.values), within),
    });
    set(beyond, { d: trace(curve, [-Infinity, within[0]]) + trace(curve, [within[1], Infinity]) });
    set(scatter, { d: sigma ? trace(curve, within, sigma) + trace(curve, within, -sigma) : "" });
    set(line, { d: trace(curve, within) });
  }

  function drawLegend(entries: Entry[]): void {
    const { frame, store } = stage;
    const scene = store.shown;
    const { result, measuredResult, curve, fit } = store.picture;
    const keyed: Omit<Entry, "path">[] = entries.filter(({ label }) => label).slice(0, 10);
    if (result?.scatter) keyed.unshift({ label: `± ${word(scene, "scatter")}`, style: SCATTER });
    if (measuredResult) keyed.unshift({ label: word(scene, "state.measured"), style: MEASURED });
    if (keyed.length && result) {
      const own = (methods.length && named(scene, fit?.method)?.label) || word(scene, "fit");
      const label = measuredResult ? word(scene, "state.what_if") : own;
      keyed.unshift({ label, style: "stroke:var(--eiv-accent);stroke-width:2" });
    }
    const row = () => html("div", "", {}, sample(), html("span"));
    children(legend, keyed.length, row).forEach(({ children: [swatch, label] }, i) => {
      set(swatch, { style: keyed[i].style });
      write(label, keyed[i].label);
    });
    // In the corner that the fit leaves empty, where it stays for the whole of a gesture.
    const steady = measuredResult ? curveOf(scene.model, measuredResult.values) : curve;
    const [left, right] = [0.15, 0.85].map((share) =>
      steady?.at(frame.x.value(frame.left + share * (frame.right - frame.left))),
    );
    const side = (left ?? 0) > (right ?? 0) ? "right:16px" : `left:${frame.left + 6}px`;
    const colour = colourStyle(scene, scene.active) ?? "";
    const hidden = !keyed.length || isFitHidden(stage);
    set(legend, { style: `top:${frame.top + 2}px;${side};${colour}`, hidden });
  }

  /** What the band means, if there is one. */
  function note(): string {
    const { shown: scene, picture } = stage.store;
    const level = typeable(scene, 100 * scene.view.bandLevel, 4);
    return picture.fit && !isFitHidden(stage) ? word(scene, "band", { level }) : "";
  }

  function draw(): void {
    const { frame, store } = stage;
    const scene = store.shown;
    const paths = () => [
      svg("path", "band"),
      svg("path", "measured", { style: MEASURED }),
      svg("path", "beyond"),
      svg("path", "scatter", { style: SCATTER }),
      svg("path", "line"),
    ];
    children(fits, scene.series.length, () => svg("g", "", {}, ...paths())).forEach(drawFit);

    const own = store.picture.each[scene.active];
    if (methodsChanged(own, scene.view.overlays, stage.guides)) methods = methodEntries(stage);
    const entries = isFitHidden(stage) ? [] : [...methods, ...otherEntries(stage)];
    children(others, entries.length, () => svg("path")).forEach((path, i) => {
      set(path, { style: entries[i].style, d: entries[i].path(frame) });
    });
    drawLegend(entries);
  }
  return { element, legend, note, draw };
}
