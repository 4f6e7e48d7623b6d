// What Python says is on the screen, but for the plot. eivwidgets/widgets/controller.py writes it.

/** "data.set" is done by `on_set` of the pane "data", with the other fields as its keywords. */
export interface Action {
  kind: string;
  [name: string]: unknown;
}

export interface Offer {
  label: string;
  action: Action;
}

/** A message: one line, what unfolds, and its mends. */
export interface Notice {
  code: string;
  tone: "note" | "advice" | "warning" | "doubt" | "error";
  line: string;
  more?: string;
  traceback?: string;
  /** The rows that it is about, of this series. */
  points?: number[];
  series?: number;
  offers?: Offer[];
}

export interface Choice {
  value: string;
  label: string;
  hint?: string;
}

export interface Parameter {
  name: string;
  unit: string;
  fixed: string;
  start: string;
  low: string;
  high: string;
  shared: boolean;
}

export interface Model {
  label: string;
  chosen: string;
  formula: string;
  example: string;
  choices: Choice[];
  parameters: Parameter[];
  isCurve: boolean;
  canShare: boolean;
  scatter: boolean;
  readings: string[];
  axes: Record<"x" | "y", { formula: string; columns: Choice[]; forms: Choice[] }>;
}

export interface Saving {
  state: "off" | "later" | "saved" | "waiting" | "conflict" | "failed";
  title: string;
  words: string;
  freeName: string;
  notices: Notice[];
}

export interface Files {
  path: string;
  entries: { name: string; isFolder: boolean }[];
  remark: string;
}

export interface Picker {
  question: string;
  obstacle: Notice | null;
  roles: Choice[];
  columns: { index: number; heading: string; role: string; usable: boolean }[];
  rows: string[][];
  options: { name: string; label: string; value: string; choices: Choice[] }[];
  description: string;
}

export interface Opening {
  title: string;
  files?: Files;
  examples?: Choice[];
  picker?: Picker;
  question?: Notice;
}

export interface Screen {
  id: string;
  revision: string;
  /** For each browser tab: the last batch that was performed, and what came of its actions. */
  clients: Record<string, { serial: number; outcomes: Record<number, Notice> }>;
  notices: Notice[];
  model: Model | null;
  saving: Saving | null;
  opening: Opening | null;
  job: { label: string; share: number | null } | null;
  /** The open tab. Its content is `stale` until it is asked for, if that takes time to work out. */
  tab: string;
  content: unknown;
  failure: Notice | null;
  stale: boolean;
}

export const BEFORE_PYTHON: Screen = {
  id: "",
  revision: "",
  clients: {},
  notices: [],
  model: null,
  saving: null,
  opening: null,
  job: null,
  tab: "data",
  content: null,
  failure: null,
  stale: false,
};
