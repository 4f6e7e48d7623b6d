// The anywidget of Open…. eivwidgets/widgets/opening.py is its other end, and holds all its state.

import type { RenderProps } from "@anywidget/types";
import { dialogOf, type Traits } from "../opening/dialog";
import "../opening/opening.css";

export default {
  render({ model, el }: RenderProps<Traits>) {
    const { element, draw } = dialogOf(model);
    el.append(element);
    model.on("change:view", draw);
    draw();
    return () => model.off("change:view", draw);
  },
};
