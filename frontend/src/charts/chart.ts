// A small chart of lines, areas and dots, drawn afresh for each width so that its text never shrinks.

import { axesLayer, type Quantity, ticksOf } from "../plot/axes";
import { html, set, svg, uniqueId } from "../plot/dom";
import { type Frame, frameOf, px, type Range } from "../plot/frame";

interface Axis extends Quantity {
  range: Range;
}

/** Each stroke is a list of (x, y). `look` holds the classes of chart.css that paint it. */
interface Mark {
  look: string;
  strokes: [number, number][][];
}

export interface Chart {
  label: string;
  x: Axis;
  y: Axis;
  marks: Mark[];
}

const HEIGHT = 230;
const DIGIT_WIDTH = 6.8;
const charts = new WeakMap<Element, Chart>();

export const chartElement = () => html("div", "why-chart", { style: `height:${HEIGHT}px` });

function pathsOf({ look, strokes }: Mark, { x, y }: Frame): SVGPathElement[] {
  return strokes.map((stroke) => {
    const places = stroke.map(([a, b]) => `${px(x.pixel(a))} ${px(y.pixel(b))}`);
    // A stroke of no length, with round caps, is a dot.
    return svg("path", "", { class: look, d: `M${places.join("L")}h0` });
  });
}

export function redraw(element: Element, chart = charts.get(element)): void {
  if (!chart) return;
  charts.set(element, chart);
  const width = element.clientWidth;
  if (width < 100) return;
  const [top, bottom] = [26, HEIGHT - 40];
  const { labels } = ticksOf(chart.y.range, 3, chart.y);
  const left = Math.round(12 + DIGIT_WIDTH * Math.max(3, ...labels.map(({ length }) => length)));
  const right = width - 20;
  const frame = frameOf({ x: chart.x.range, y: chart.y.range }, { left, right, top, bottom });
  const axes = axesLayer();
  axes.draw(frame, null, chart.x, chart.y);

  const id = uniqueId();
  const box = svg("rect", "", { x: left, y: top, width: right - left, height: bottom - top });
  const marks = svg("g", "", { "clip-path": `url(#${id})` });
  marks.append(...chart.marks.flatMap((mark) => pathsOf(mark, frame)));
  const picture = svg("svg", "", {}, svg("clipPath", "", { id }, box), axes.element, marks);
  set(picture, { width, height: HEIGHT, role: "img", "aria-label": chart.label });
  element.replaceChildren(picture);
}
