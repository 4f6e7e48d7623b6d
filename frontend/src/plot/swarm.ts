// Many points on a canvas, shaded by how many fall on each pixel.

import { html, set } from "./dom";
import type { Frame } from "./frame";

const OPACITY = 0.45;

export function swarmLayer() {
  const element = html("canvas", "swarm", { "aria-hidden": "true" });
  let counts = new Uint8Array(0);

  function paint(): void {
    const context = element.getContext("2d");
    if (!context || counts.length === 0) return;
    const alphas = Uint8Array.from({ length: 256 }, (_, n) => 255 * (1 - (1 - OPACITY) ** n));
    const image = context.createImageData(element.width, element.height);
    const { data } = image;
    for (let i = 0; i < counts.length; i++) data[4 * i + 3] = alphas[counts[i]];
    context.putImageData(image, 0, 0);
    context.globalCompositeOperation = "source-in";
    context.fillStyle = getComputedStyle(element).color;
    context.fillRect(0, 0, element.width, element.height);
  }
  // The style sheet gives the colour a brief transition, so a change of theme announces itself.
  element.addEventListener("transitionend", paint);

  function draw(frame: Frame, xs: Float64Array, ys: Float64Array): void {
    const width = Math.max(1, Math.round(frame.right - frame.left));
    const height = Math.max(1, Math.round(frame.bottom - frame.top));
    set(element, { width, height, style: `left:${frame.left}px;top:${frame.top}px` });
    counts = new Uint8Array(width * height);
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
    paint();
  }
  return { element, draw };
}
