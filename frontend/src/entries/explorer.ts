// The anywidget of the explorer's top half. All views of one explorer share one link to Python.

import type { InitializeProps, RenderProps } from "@anywidget/types";
import { Kernel, type Traits } from "../explorer/kernel";
import { topOf } from "../explorer/top";

export default () => {
  let kernel: Kernel;
  return {
    initialize({ model }: InitializeProps<Traits>) {
      kernel = new Kernel(model);
      return () => kernel.close();
    },
    render({ el }: RenderProps<Traits>) {
      const view = new AbortController();
      const top = topOf(kernel, view.signal);
      el.append(top);
      return () => {
        view.abort();
        top.remove();
      };
    },
  };
};
