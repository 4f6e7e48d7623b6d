// The anywidget of the Data tab. All views of one table share one link to Python.

import type { InitializeProps, RenderProps } from "@anywidget/types";
import { Link, type Traits } from "../table/link";
import { panelOf } from "../table/panel";
import "../table/table.css";

export default () => {
  let link: Link;
  return {
    initialize({ model }: InitializeProps<Traits>) {
      link = new Link(model);
      return () => link.close();
    },
    render({ el }: RenderProps<Traits>) {
      const view = new AbortController();
      const start = () => {
        if (link.sheet.columns && !el.firstChild) el.append(panelOf(link, view.signal));
      };
      link.addEventListener("change", start, { signal: view.signal });
      start();
      return () => {
        view.abort();
        el.replaceChildren();
      };
    },
  };
};
