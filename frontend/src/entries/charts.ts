// The anywidget behind the Influence, Methods and Repeat tabs. Python says what each one shows.

import type { RenderProps } from "@anywidget/types";
import { sheetOf, type Traits } from "../charts/sheet";
import "../charts/sheet.css";
import "../charts/tables.css";
import "../charts/chart.css";

export default {
  render({ model, el }: RenderProps<Traits>) {
    const view = new AbortController();
    el.append(sheetOf(model, view.signal));
    return () => view.abort();
  },
};
