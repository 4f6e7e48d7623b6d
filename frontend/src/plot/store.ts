// The scene on the screen. Edits show at once, and whoever listens may send them on to Python.

import { type Edit, edited, withSelection } from "./edits";
import { type Picture, pictureOf } from "./picture";
import type { Scene } from "./scene";

/** "preview" during a gesture, "edit" when one ends, and "answer" for anything else. */
export type Cause = "preview" | "edit" | "answer";

// Python keeps the long history. This one lets Undo answer while the kernel is busy.
const REMEMBERED = 50;
const ONLY_IN_PYTHON = ["undo", "redo", "pin", "unpin", "renamePin"];

export class Store {
  /** The scene without the gesture in progress, and with it. */
  scene: Scene;
  shown: Scene;
  picture: Picture;
  inGesture = false;
  onEdit: (edit: Edit, layout: string) => void = () => {};
  onRest: () => void = () => {};

  private past: Scene[] = [];
  private future: Scene[] = [];
  /** Whether Python has an edit whose outcome is not known here. */
  private unsure = false;
  private readonly listeners = new Set<(cause: Cause) => void>();

  constructor(scene: Scene) {
    this.scene = this.shown = scene;
    this.picture = pictureOf(scene);
  }

  listen(listener: (cause: Cause) => void, signal: AbortSignal): void {
    this.listeners.add(listener);
    signal.addEventListener("abort", () => this.listeners.delete(listener));
    listener("answer");
  }

  /** Show an edit without making it. The gesture lasts until `commit` or `cancel`. */
  preview(edit?: Edit): void {
    this.inGesture = true;
    if (edit) this.show(edited(this.scene, edit), "preview");
  }

  cancel(): void {
    if (!this.inGesture) return;
    this.inGesture = false;
    this.show(this.scene, "answer");
    this.onRest();
  }

  commit(edit: Edit): void {
    const before = this.scene;
    const next = this.outcome(edit);
    const unknown = next === before && ONLY_IN_PYTHON.includes(edit.kind);
    const travels = edit.kind === "undo" || edit.kind === "redo";
    if (unknown) this.forget(true);
    // Not knowing the outcome must not bar the way back.
    this.scene = unknown ? { ...next, canUndo: true, canRedo: travels } : next;
    this.inGesture = false;
    if (next !== before || unknown) this.onEdit(edit, before.layout);
    this.show(this.scene, edit.kind === "select" || edit.kind === "view" ? "answer" : "edit");
    this.onRest();
  }

  undo(): void {
    if (this.scene.canUndo && !this.inGesture) this.commit({ kind: "undo" });
  }

  redo(): void {
    if (this.scene.canRedo && !this.inGesture) this.commit({ kind: "redo" });
  }

  /** Python's scene, once it has answered every edit. */
  adopt(scene: Scene): void {
    this.unsure = false;
    this.scene = scene;
    this.show(scene, "answer");
  }

  /** Drop the history here, as it no longer matches Python's. */
  forget(unsure = false): void {
    this.past = [];
    this.future = [];
    this.unsure ||= unsure;
  }

  private outcome(edit: Edit): Scene {
    const now = this.scene;
    if (edit.kind === "undo" || edit.kind === "redo") {
      const undoing = edit.kind === "undo";
      const other = (undoing ? this.past : this.future).pop();
      if (!other) return now;
      (undoing ? this.future : this.past).push(now);
      const kept = { view: now.view, style: now.style, canRedo: undoing || other.canRedo };
      return withSelection({ ...other, ...kept }, now.selection);
    }
    const next = edited(now, edit);
    if (next !== now && edit.kind !== "select" && edit.kind !== "view") {
      this.future = [];
      if (!this.unsure) this.past = [...this.past.slice(1 - this.depth), now];
    }
    return next;
  }

  /** Each step may hold whole columns, so a large table gets fewer. */
  private get depth(): number {
    return Math.max(2, Math.min(REMEMBERED, Math.floor(2e6 / this.scene.points.x.length)));
  }

  private show(scene: Scene, cause: Cause): void {
    this.picture = pictureOf(scene, [this.shown, this.picture]);
    this.shown = scene;
    for (const listener of this.listeners) listener(cause);
  }
}
