// Many points on a canvas, shaded by how many fall on each pixel.

import { html, set } from "./dom";
import type { Frame } from "./frame";

const OPACITY = 0.45;
const ALPHAS = Uint8Array.from({ length: 256 }, (_, n) => 255 * (1 - (1 - OPACITY) ** n));

/** In black. The style sheet turns that to white in a dark theme. */
function paint(canvas: HTMLCanvasElement, counts: Uint8Array): void {
  const image = new ImageData(canvas.width, canvas.height);
  const { data } = image;
  for (let i = 0; i < counts.length; i++) data[4 * i + 3] = ALPHAS[counts[i]];
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

export function swarmLayer() {
  const element = html("canvas", "swarm", { "aria-hidden": "true" });

  function draw(frame: Frame, xs: Float64Array, ys: Float64Array): void {
    const width = Math.max(1, Math.round(frame.right - frame.left));
    const height = Math.max(1, Math.round(frame.bottom - frame.top));
    set(element, { width, height, style: `left:${frame.left}px;top:${frame.top}px` });
    const counts = new Uint8Array(width * height);
    const size = xs.length > 20_000 ? 2 : 3;
    const [left, top, gainX, gainY] = [
      frame.x.range[0],
      frame.y.range[1],
      frame.x.gain,
      frame.y.gain,
    ];
    for (let i = 0; i < xs.length; i++) {
      const x = Math.floor((xs[i] - left) * gainX - size / 2 + 0.5);
      const y = Math.floor((ys[i] - top) * gainY - size / 2 + 0.5);
      if (!(x >= 0 && x + size <= width && y >= 0 && y + size <= height)) continue;
      for (let row = y; row < y + size; row++) {
        for (let at = row * width + x; at < row * width + x + size; at++) {
          if (counts[at] < 255) counts[at]++;
        }
      }
    }
    paint(element, counts);
  }
  return { element, draw };
}
