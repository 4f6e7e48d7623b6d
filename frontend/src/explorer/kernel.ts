// The link to Python: eivwidgets/widgets/screen.py is its other end.
//
// While a batch of edits is on its way the next gathers, until it is answered or the user turns to
// something else. Python's scene is taken over only when it has answered them all and no gesture is
// in progress, so that a late answer never moves a point back.

import type { AnyModel } from "@anywidget/types";
import type { Edit } from "../plot/edits";
import * as payload from "../plot/payload";
import type { Scene } from "../plot/scene";
import type { Guides } from "../plot/stage";
import { Store } from "../plot/store";
import { Outbox } from "./outbox";

export interface Traits {
  measured: payload.MeasuredPart;
  supposed: payload.SupposedPart;
  selection: { points: payload.Packed };
  answer: {
    result: payload.ResultPart;
    revision: number;
    answered: Record<string, number>;
    author: string;
    canUndo: boolean;
    canRedo: boolean;
  };
  guides: Partial<Guides>;
  problem: { message?: string; details?: string };
}

type Sent = Edit & { layout: string };

// The open tab is refreshed once the gestures have paused for this long.
const PAUSE_MS = 120;
// A Jupyter server closes a connection on which a message exceeds 10 MB.
const BATCH_NUMBERS = 1_000_000;
const TOO_LARGE =
  "That gesture takes in too many points to send to the kernel, and was not applied. Take at " +
  "most 300,000 points at a time.";

function remembering<A extends unknown[], R>(make: (...parts: A) => R): (...parts: A) => R {
  let last: [A, R] | undefined;
  return (...parts) => {
    if (!last || parts.some((part, i) => part !== last?.[0][i])) last = [parts, make(...parts)];
    return last[1];
  };
}

function packed(edits: Sent[]): [object[], ArrayBuffer[]] {
  const buffers: ArrayBuffer[] = [];
  const pack = ([name, value]: [string, unknown]) => [
    name,
    Array.isArray(value) ? { buffer: buffers.push(Float64Array.from(value).buffer) - 1 } : value,
  ];
  return [edits.map((edit) => Object.fromEntries(Object.entries(edit).map(pack))), buffers];
}

const sizeOf = (edit: Sent) =>
  Object.values(edit).reduce(
    (sum: number, value) => sum + (Array.isArray(value) ? value.length : 0),
    0,
  );

const alters = (edits: Sent[]) => edits.some(({ kind }) => kind !== "select");

export class Kernel {
  readonly store: Store;
  /** The suffix of the report that is being made. */
  exporting = "";
  problem: Traits["problem"];
  readonly changes = new EventTarget();

  private readonly client = Math.random().toString(36).slice(2);
  private readonly measuredOf = remembering(payload.measuredOf);
  private readonly pointsOf = remembering(payload.pointsOf);
  private readonly outbox = new Outbox<Sent[]>(
    (batch, numbers) => {
      const [edits, buffers] = packed(batch);
      const message = { type: "edits", client: this.client, ...numbers, edits };
      this.model.send(message, undefined, buffers);
    },
    () => this.tell(),
  );
  private revision: number;
  private waiting: Sent[] = [];
  private news = false;
  private edited = false;
  private pause?: number;

  constructor(private readonly model: AnyModel<Traits>) {
    this.store = new Store(this.scene());
    this.problem = model.get("problem");
    this.revision = model.get("answer").revision;
    this.store.onEdit = (edit, layout) => this.queue({ ...edit, layout });
    this.store.onRest = () => this.advance();
    model.on("change:answer", () => this.hear());
    model.on("change:guides", () => this.tell());
    model.on("change:problem", () => this.settle(model.get("problem")));
    model.on("msg:custom", ({ type, name, kind }, [content]: DataView<ArrayBuffer>[] = []) => {
      if (type !== "download") return;
      download(name, new Blob([content], { type: kind }));
      this.settle(this.problem);
    });
  }

  get guides(): Guides {
    return { lines: [], methods: [], ...this.model.get("guides") };
  }

  get busy(): boolean {
    return this.outbox.batches.length > 0;
  }

  get late(): boolean {
    return this.outbox.late;
  }

  /** Sends all that is waiting, however busy the kernel is. */
  flush(): void {
    while (this.waiting.length) this.post();
  }

  /** Sent after the edits so far, so that a report holds what the screen shows. */
  request(message: { type: "open" } | { type: "export"; suffix: string }): void {
    if (message.type === "export") this.exporting = message.suffix;
    this.problem = {};
    this.flush();
    // An empty batch that goes unanswered tells of a kernel that is not there.
    if (!this.busy) this.post();
    this.send(message);
    this.advance();
  }

  dismiss(): void {
    this.problem = {};
    this.tell();
  }

  close(): void {
    this.outbox.close();
    clearTimeout(this.pause);
  }

  private settle(problem: Traits["problem"]): void {
    this.exporting = "";
    this.problem = problem;
    this.tell();
  }

  private tell(): void {
    this.changes.dispatchEvent(new Event("change"));
  }

  private scene(): Scene {
    const { model } = this;
    const { result, canUndo, canRedo } = model.get("answer");
    const measured = this.measuredOf(model.get("measured"));
    const points = this.pointsOf(measured, model.get("supposed"));
    const selection = Array.from(payload.unpacked(model.get("selection").points));
    return { ...payload.sceneOf(measured, points, result), selection, canUndo, canRedo };
  }

  private queue(edit: Sent): void {
    if (sizeOf(edit) > BATCH_NUMBERS) {
      this.problem = { message: TOO_LARGE };
      this.store.forget(true);
      this.news = true;
      return;
    }
    if (edit.kind === "select" && this.waiting.at(-1)?.kind === "select") this.waiting.pop();
    if (edit.kind !== "select") this.problem = {};
    this.waiting.push(edit);
    this.edited = true;
  }

  private hear(): void {
    const { answered, author, revision } = this.model.get("answer");
    if (revision !== this.revision && author !== this.client) this.store.forget(this.busy);
    this.revision = revision;
    this.news = true;
    this.outbox.settle(answered[this.client]);
    this.advance();
  }

  private post(): void {
    let numbers = 0;
    const tooMany = this.waiting.findIndex((edit, i) => {
      numbers += sizeOf(edit);
      return i > 0 && numbers > BATCH_NUMBERS;
    });
    this.outbox.post(this.waiting.splice(0, tooMany < 0 ? this.waiting.length : tooMany));
  }

  private advance(): void {
    clearTimeout(this.pause);
    // The press that begins a drag selects its point, and the drag does not wait for that.
    const overtakes = alters(this.waiting) && !this.outbox.batches.some(alters);
    if (overtakes || (this.waiting.length && !this.busy)) this.post();
    if (!this.busy && !this.store.inGesture) {
      if (this.news) this.store.adopt(this.scene());
      this.news = false;
      if (this.edited) this.pause = setTimeout(() => this.paused(), PAUSE_MS);
    }
    this.tell();
  }

  private paused(): void {
    if (this.store.inGesture) return;
    this.edited = false;
    this.send({ type: "paused" });
  }

  private send(message: object): void {
    try {
      this.model.send(message);
    } catch {
      // The kernel has gone, which the outbox notices.
    }
  }
}

function download(name: string, content: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
