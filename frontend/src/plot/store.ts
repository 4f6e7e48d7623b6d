// The scene on the screen. Edits show at once, and whoever holds the store sends them on to Python.
//
// Each edit has a revision, and each answer names the last one that Python has performed. Python's
// scene is taken over only when its parts belong together, it answers every edit, and no gesture is
// in progress. So no late or partial answer moves a point back.

import { type Edit, edited, onlyLooks, withSelection } from "./edits";
import { bareScene, belongTogether, inBase64, type Parts, sceneReader } from "./payload";
import { type Picture, pictureOf } from "./picture";
import { activeOf, countOf, type Scene, type Series } from "./scene";

/** "preview" during a gesture, "edit" when one ends, and "answer" for anything else. */
export type Cause = "preview" | "edit" | "answer";

/** An edit as plain JSON, for `PlotLink.perform`. A long list of numbers is `{base64}`. */
export interface SentEdit extends Record<string, unknown> {
  kind: Edit["kind"];
  client: string;
  revision: number;
}

// Python keeps the long history. This one lets Undo answer while the kernel is busy.
const REMEMBERED = 50;
const ONLY_IN_PYTHON = ["undo", "redo", "pin", "unpin", "renamePin", "start", "keepReading"];
// A Jupyter server closes a connection on which a message exceeds 10 MB.
const MOST_NUMBERS = 750_000;
const TOO_LARGE = "That was not applied. Take at most 250,000 points at a time.";

const lists = (edit: Edit) => Object.entries(edit).filter(([, value]) => Array.isArray(value));
const sumOf = ({ each }: Picture) => each.reduce((sum, { fit }) => sum + (fit?.s ?? 0), 0);

export class Store {
  /** The scene without the gesture in progress, and with it. */
  scene: Scene;
  shown: Scene;
  picture: Picture;
  inGesture = false;
  /** What there is to say of the last gesture, until the next one. */
  note = "";
  onEdit: (edit: SentEdit) => void = () => {};

  private readonly client = Math.random().toString(36).slice(2);
  private revision = 0;
  private answered = 0;
  private history = "";
  private parts: Partial<Parts> = {};
  private news = false;
  private readonly sceneOf = sceneReader();
  private past: Scene[] = [];
  private future: Scene[] = [];
  /** Whether Python has an edit whose outcome is not known here. */
  private unsure = false;
  private readonly listeners = new Set<(cause: Cause) => void>();

  constructor(scene = bareScene({ x: [], y: [] })) {
    this.scene = this.shown = scene;
    this.picture = pictureOf(scene);
  }

  /** The active series, with the gesture in progress. */
  get series(): Series {
    return activeOf(this.shown);
  }

  /** Whether Python has yet to answer an edit. */
  get pending(): boolean {
    return this.answered < this.revision;
  }

  listen(listener: (cause: Cause) => void, signal: AbortSignal): void {
    this.listeners.add(listener);
    signal.addEventListener("abort", () => this.listeners.delete(listener));
    listener("answer");
  }

  /** Any of the three parts from Python, in any order. */
  receive({ measured, supposed, result }: Partial<Parts>): void {
    const last = this.parts;
    this.parts = {
      measured: measured?.stamp ? measured : last.measured,
      supposed: supposed?.stamp ? supposed : last.supposed,
      result: result?.stamps ? result : last.result,
    };
    this.news ||= this.parts.result !== last.result;
    if (!this.news || !belongTogether(this.parts)) return;
    const { answered, history } = this.parts.result;
    this.answered = Math.max(this.answered, answered[this.client] ?? 0);
    if (history !== this.history && this.history) this.forget();
    this.history = history;
    this.catchUp();
  }

  /** Show an edit without making it. The gesture lasts until `commit` or `cancel`. */
  preview(edit?: Edit): void {
    this.inGesture = true;
    if (!edit) return;
    if (!onlyLooks(edit)) this.note = "";
    this.show(edited(this.scene, edit), "preview");
  }

  cancel(): void {
    if (!this.inGesture) return;
    this.inGesture = false;
    this.show(this.scene, "answer");
    this.catchUp();
  }

  commit(edit: Edit): void {
    const before = this.scene;
    const isTooLarge = lists(edit).reduce((n, [, list]) => n + list.length, 0) > MOST_NUMBERS;
    const next = isTooLarge ? before : this.outcome(edit);
    const unknown = next === before && ONLY_IN_PYTHON.includes(edit.kind);
    const travels = edit.kind === "undo" || edit.kind === "redo";
    if (unknown) this.forget();
    // Not knowing the outcome must not bar the way back.
    this.scene = unknown ? { ...next, canUndo: true, canRedo: travels } : next;
    this.inGesture = false;
    this.note = isTooLarge ? TOO_LARGE : "";
    const sent = next !== before || unknown ? this.sent(edit, before) : null;
    this.show(this.scene, onlyLooks(edit) ? "answer" : "edit");
    if (sent) this.onEdit(sent);
    this.catchUp();
  }

  /** Rows of the active series. Any that are no points are passed over. */
  select(points: number[]): void {
    this.commit({ kind: "select", points });
  }

  activate(index: number): void {
    this.commit({ kind: "activate", index });
  }

  undo(): void {
    if (this.scene.canUndo && !this.inGesture) this.goBack("undo");
  }

  /** A dragged point is selected. Once all is as measured, the sliders are for all points again. */
  goBack(kind: "undo" | "reset"): void {
    const wasSupposed = this.picture.whatIf;
    this.commit({ kind });
    if (wasSupposed && !this.picture.whatIf) this.select([]);
  }

  redo(): void {
    if (this.scene.canRedo && !this.inGesture) this.commit({ kind: "redo" });
  }

  /** Show another scene in this one's place. */
  adopt(scene: Scene): void {
    this.unsure = false;
    this.scene = scene;
    this.show(scene, "answer");
  }

  private sent(edit: Edit, { active, layout }: Scene): SentEdit {
    const long = lists(edit).filter(([, list]) => list.length > 64);
    const packed = Object.fromEntries(
      long.map(([name, list]) => [name, { base64: inBase64(list) }]),
    );
    const { client } = this;
    return { ...edit, ...packed, series: active, layout, client, revision: ++this.revision };
  }

  private catchUp(): void {
    if (!this.news || this.pending || this.inGesture || !belongTogether(this.parts)) return;
    this.news = false;
    const scene = this.sceneOf(this.parts);
    const isOfTheSamePoints = !this.unsure && !this.scene.confirmed && this.scene.layout !== "";
    const own = this.picture;
    this.unsure = false;
    this.picture = pictureOf(scene, [this.shown, own]);
    this.scene = this.shown = scene;
    // The twin only steps down from where it was, and Python searches everywhere.
    const isLower = sumOf(this.picture) < 0.999 * sumOf(own) - 1e-20;
    if (isOfTheSamePoints && isLower && scene.model.tree !== null && this.picture.fit) {
      this.note = "A wider search found a better fit than the one that followed your hand.";
    }
    for (const listener of this.listeners) listener("answer");
  }

  /** Drop the history here, as it no longer matches Python's. */
  private forget(): void {
    this.past = [];
    this.future = [];
    this.unsure = true;
  }

  private outcome(edit: Edit): Scene {
    const now = this.scene;
    if (edit.kind === "undo" || edit.kind === "redo") {
      const undoing = edit.kind === "undo";
      const other = (undoing ? this.past : this.future).pop();
      if (!other) return now;
      (undoing ? this.future : this.past).push(now);
      const kept = { view: now.view, style: now.style, canRedo: undoing || other.canRedo };
      return withSelection({ ...other, ...kept }, other.active === now.active ? now.selection : []);
    }
    const next = edited(now, edit);
    if (next !== now && !onlyLooks(edit)) {
      this.future = [];
      if (!this.unsure) this.past = [...this.past.slice(1 - this.depth), now];
    }
    return next;
  }

  /** Each step may hold whole columns, so a large table gets fewer. */
  private get depth(): number {
    return Math.max(2, Math.min(REMEMBERED, Math.floor(2e6 / countOf(this.scene))));
  }

  private show(scene: Scene, cause: Cause): void {
    this.picture = pictureOf(scene, [this.shown, this.picture]);
    this.shown = scene;
    for (const listener of this.listeners) listener(cause);
  }
}
