// The workspace as an anywidget. eivwidgets/widgets/explorer.py is its other end.

import type { AnyModel, InitializeProps, RenderProps } from "@anywidget/types";
import { connectionOf, type Link, mount } from "../workspace";

const PARTS = ["measured", "supposed", "result", "screen"];
// With the cell's code above it, this much of a laptop's screen is left.
const HEIGHT = "var(--eiv-height, 550px)";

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
    render: ({ el }: RenderProps) => mount(el, link, HEIGHT),
  };
};
