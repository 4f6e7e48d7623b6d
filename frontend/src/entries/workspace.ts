// The workspace as an anywidget. eivwidgets/widgets/explorer.py is its other end.

import type { AnyModel, InitializeProps, RenderProps } from "@anywidget/types";
import { connectionOf, type Link, mount } from "../workspace";

const PARTS = ["measured", "supposed", "result", "screen"];
// With the cell's code above it, 550 px of a laptop's screen are left. Where the cell is so narrow
// that the panel goes beneath the plot, the two need more.
const HEIGHT = "var(--eiv-height, clamp(550px, (723px - 100cqw) * 999, 900px))";

function linkOf(model: AnyModel): Link {
  return {
    send: (content, buffers) => model.send(content, undefined, buffers),
    listen(listener) {
      const part = (name: string) => [name, model.get(`_${name}`)];
      listener.parts(Object.fromEntries(PARTS.map(part)));
      for (const name of PARTS)
        model.on(`change:_${name}`, () => listener.parts(Object.fromEntries([part(name)])));
      model.on("msg:custom", (content, buffers = []) => listener.message(content, buffers));
    },
  };
}

export default () => {
  let link: Link;
  return {
    initialize({ model }: InitializeProps) {
      link = linkOf(model);
      return () => connectionOf(link).close();
    },
    render({ el }: RenderProps) {
      el.style.cssText += "container-type: inline-size; display: block; width: 100%";
      return mount(el, link, HEIGHT);
    },
  };
};
