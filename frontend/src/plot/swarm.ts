// Many points on a canvas, shaded by how many fall on each pixel.

import { html, set } from "./dom";
import type { Frame, Range } from "./frame";

const OPACITY = 0.45;
const PALE = 0.3;
const ALPHAS = Uint8Array.from({ length: 256 }, (_, n) => 255 * (1 - (1 - OPACITY) ** n));

export interface Flock {
  x: Float64Array;
  y: Float64Array;
  /** Null is black, which the style sheet turns to white in a dark theme. */
  colour: string | null;
  /** Outside these x the points are pale. */
  vivid?: Range;
}

export function swarmLayer() {
  const element = html("canvas", "swarm", { "aria-hidden": "true" });
  let image = new ImageData(1, 1);
  let counts = new Uint8Array(1);

  /** Counts the points on each pixel, and gives the first and the last pixel that has any. */
  function count(frame: Frame, { x: xs, y: ys }: Flock): Range {
    const { width, height } = image;
    const { x: across, y: up } = frame;
    const [left, top] = [across.span[0], up.span[1]];
    let [first, last] = [counts.length, 0];
    for (let i = 0; i < xs.length; i++) {
      const x = ((across.log ? Math.log10(xs[i]) : xs[i]) - left) * across.gain - 0.5;
      const y = ((up.log ? Math.log10(ys[i]) : ys[i]) - top) * up.gain - 0.5;
      if (!(x >= 0 && x < width - 1 && y >= 0 && y < height - 1)) continue;
      const at = (y | 0) * width + (x | 0);
      if (counts[at] < 63) counts[at]++;
      if (at < first) first = at;
      if (at > last) last = at;
    }
    return [first, last + width + 1];
  }

  /** Each point covers two pixels by two. */
  function paint(frame: Frame, flock: Flock, pixels: Uint32Array): void {
    const { width } = image;
    const [first, last] = count(frame, flock);
    const [red, green, blue] = [1, 3, 5].map((at) =>
      Number.parseInt(flock.colour?.slice(at, at + 2) ?? "0", 16),
    );
    const colour = red | (green << 8) | (blue << 16);
    const ends = flock.vivid ?? [-Infinity, Infinity];
    const [from, to] = ends.map((end) => frame.x.towards(end) - frame.left);
    for (let at = Math.max(first, width + 1); at <= last; at++) {
      const n = counts[at] + counts[at - 1] + counts[at - width] + counts[at - width - 1];
      if (n === 0) continue;
      const column = at % width;
      const isVivid = column >= from && column <= to;
      if (isVivid || !pixels[at])
        pixels[at] = colour | ((isVivid ? ALPHAS[n] : PALE * ALPHAS[n]) << 24);
    }
    counts.fill(0, first, last);
  }

  function draw(frame: Frame, flocks: Flock[]): void {
    const width = Math.max(1, Math.round(frame.right - frame.left));
    const height = Math.max(1, Math.round(frame.bottom - frame.top));
    set(element, { width, height, style: `left:${frame.left}px;top:${frame.top}px` });
    element.classList.toggle(
      "eiv-ink",
      flocks.every(({ colour }) => !colour),
    );
    if (image.width !== width || image.height !== height) {
      image = new ImageData(width, height);
      counts = new Uint8Array(width * height);
    }
    const pixels = new Uint32Array(image.data.buffer).fill(0);
    for (const flock of flocks) paint(frame, flock, pixels);
    element.getContext("2d")?.putImageData(image, 0, 0);
  }
  return { element, draw };
}
