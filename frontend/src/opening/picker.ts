// The column picker: a role for each column, over the file's first rows.

import { button, html } from "../plot/dom";
import type { Send } from "./files";

type Choices = [unknown, string][];

export interface Picker {
  question: string;
  obstacle: string;
  answers: string[];
  canMend: boolean;
  roles: Choices;
  columns: { index: number; heading: string; role: string; usable: boolean }[];
  rows: string[][];
  options: { name: string; label: string; value: unknown; choices: Choices }[];
  description: string;
}

function selectOf(label: string, choices: Choices, value: unknown, act: (value: unknown) => void) {
  const options = choices.map(([each, text]) => new Option(text, text, false, each === value));
  const select = html("select", "select", { "aria-label": label }, ...options);
  select.addEventListener("change", () => act(choices[select.selectedIndex][0]));
  return select;
}

export function pickerOf(picker: Picker, send: Send): Node[] {
  const { columns } = picker;
  const line = (tag: "th" | "td", cells: (Node | string)[]) =>
    html(
      "tr",
      "",
      {},
      ...cells.map((cell, i) => html(tag, "", { "data-used": !!columns[i].role }, cell)),
    );
  const roles = columns.map(({ index, heading, role, usable }) => {
    const act = (chosen: unknown) => send({ type: "role", column: index, role: chosen });
    return usable ? selectOf(`Role of ${heading}`, picker.roles, role, act) : "";
  });
  const headings = columns.map((column) => column.heading);
  const rows = picker.rows.map((row) => line("td", row));
  const table = html("table", "", {}, line("td", roles), line("th", headings), ...rows);
  const options = picker.options.map(({ name, label, value, choices }) => {
    const act = (chosen: unknown) => send({ type: "option", name, value: chosen });
    return html("label", "", {}, html("p", "", {}, label), selectOf(label, choices, value, act));
  });
  const answers = picker.answers.map((label, index) =>
    button(label, () => send({ type: "answer", index })),
  );
  if (picker.canMend) answers.push(button("Mend it in the Data tab", () => send({ type: "mend" })));
  const obstacle = html("div", "alert", { role: "alert" }, picker.obstacle);
  if (answers.length) obstacle.append(html("div", "controls", {}, ...answers));
  return [
    html("div", "", {}, picker.question),
    html("div", "preview", { tabindex: 0, role: "group", "aria-label": "First rows" }, table),
    ...(picker.obstacle ? [obstacle] : []),
    html("div", "controls", {}, ...options),
    html("p", "", {}, picker.description),
  ];
}
