// One workspace's state in the browser, which all its views share.
//
// Every action, the plot's too, goes through one queue, so Python performs them in the order in
// which they were made. While a batch is on its way the next gathers, and a flood of gestures costs
// one fit for each round trip.

import { Store } from "../plot";
import type { Link, Parts } from "./link";
import { Outbox } from "./outbox";
import { type Action, BEFORE_PYTHON, type Notice } from "./screen";

interface Entry {
  action: Action & { id: number };
  buffers: ArrayBuffer[];
  /** Takes the outcome, which is otherwise shown at the foot of the panel. */
  settle?: (outcome?: Notice) => void;
}

export interface Reply {
  content: Record<string, unknown>;
  buffers: DataView<ArrayBuffer>[];
}

// A slow tab is worked out once the gestures have paused for this long.
const PAUSE_MS = 120;
// A Jupyter server closes a connection on which a message exceeds 10 MB.
const MOST_BYTES = 8e6;
const TOO_LARGE: Notice = {
  code: "too_large",
  tone: "error",
  line: "That is over 8 MB, too much to send at once.",
  more: "Take fewer points at a time, or save the block as a file and open that.",
};

const sizeOf = ({ action, buffers }: Entry) =>
  buffers.reduce((sum, buffer) => sum + buffer.byteLength, new Blob([JSON.stringify(action)]).size);

export class Connection {
  readonly store: Store;
  screen = BEFORE_PYTHON;
  /** The last content of each tab, so that going back to one does not wait. */
  readonly contents: Record<string, unknown> = {};
  /** What came of the latest actions. */
  remarks: Notice[] = [];

  private readonly client = Math.random().toString(36).slice(2);
  private readonly listeners = new Set<() => void>();
  private readonly replies = new Map<number, (reply: Reply) => void>();
  private readonly outbox = new Outbox<Entry[]>(
    (batch, numbers) => {
      const actions = batch.map(({ action, buffers }) => ({ ...action, buffers: buffers.length }));
      const buffers = batch.flatMap((entry) => entry.buffers);
      this.link.send({ client: this.client, ...numbers, actions }, buffers);
    },
    () => this.tell(),
  );
  private waiting: Entry[] = [];
  private count = 0;
  private timer?: number;

  constructor(readonly link: Link) {
    this.store = new Store(link.sketch);
    this.store.onEdit = (edit) => this.act({ kind: "plot", edit });
    link.listen({
      parts: (changed) => this.hear(changed),
      message: (content, buffers) => this.receive({ content, buffers } as Reply),
      reconnected: () => this.outbox.resend(),
    });
  }

  /** The actions that Python has not answered, oldest first. */
  get unanswered(): Action[] {
    return [...this.outbox.batches.flat(), ...this.waiting].map((entry) => entry.action);
  }

  get late(): boolean {
    return this.outbox.late;
  }

  get tab(): string {
    const chosen = this.unanswered.filter(({ kind }) => kind === "tab").at(-1);
    return (chosen?.name as string) ?? this.screen.tab;
  }

  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  tell(): void {
    for (const listener of this.listeners) listener();
  }

  act(action: Action, settle?: Entry["settle"], buffers: ArrayBuffer[] = []): number {
    const entry = { action: { ...action, id: ++this.count }, buffers, settle };
    // A failure that has not been seen yet outlasts the next keystrokes of a quick typist.
    if (!action.quiet && this.unanswered.every(({ quiet }) => quiet)) this.remarks = [];
    if (sizeOf(entry) > MOST_BYTES) this.conclude(entry, TOO_LARGE);
    else this.waiting.push(entry);
    this.advance();
    return entry.action.id;
  }

  /** For an action that Python replies to. It gives nothing if the action fails. */
  ask(action: Action): Promise<Reply | undefined> {
    return new Promise((resolve) => {
      const id = this.act(action, (outcome) => {
        if (outcome) this.remarks.push(outcome);
        if (outcome?.tone === "error") resolve(undefined);
      });
      this.replies.set(id, resolve);
    });
  }

  say(line: string, tone: Notice["tone"] = "note"): void {
    this.remarks = line ? [{ code: "said", tone, line }] : [];
    this.tell();
  }

  travel(way: "undo" | "redo"): void {
    // The plot can answer at once, but knows only of its own edits.
    if (this.unanswered.every(({ kind, quiet }) => kind === "plot" || quiet)) this.store[way]();
    else this.act({ kind: way });
  }

  /** Sends all that is waiting, however busy the kernel is. */
  flush(): void {
    while (this.waiting.length) this.post();
  }

  close(): void {
    this.outbox.close();
    clearTimeout(this.timer);
  }

  private hear(changed: Parts): void {
    const { screen, ...plot } = changed;
    this.store.receive(plot);
    if (!screen) return;
    const before = this.screen;
    this.screen = screen;
    const { tab, content, clients, revision } = this.screen;
    if (content) this.contents[tab] = content;
    const answer = clients[this.client];
    const settled = this.outbox.settle(answer?.serial).flat();
    if (!settled.length && revision !== before.revision) this.remarks = [];
    for (const entry of settled) this.conclude(entry, answer.outcomes[entry.action.id]);
    this.advance();
  }

  private conclude({ settle }: Entry, outcome?: Notice): void {
    if (settle) settle(outcome);
    else if (outcome) this.remarks = [...this.remarks.filter((r) => r.tone === "error"), outcome];
  }

  private receive(reply: Reply): void {
    const { client, id, download, remark } = reply.content;
    if (client !== this.client) return;
    if (download) {
      save(download as string, new Blob(reply.buffers));
      this.say(`${download} went to your browser's downloads.`);
    }
    if (remark) this.remarks = [remark as Notice];
    this.replies.get(id as number)?.(reply);
    this.replies.delete(id as number);
    this.tell();
  }

  private post(): void {
    let bytes = 0;
    const tooMany = this.waiting.findIndex((entry, i) => {
      bytes += sizeOf(entry);
      return i > 0 && bytes > MOST_BYTES;
    });
    this.outbox.post(this.waiting.splice(0, tooMany < 0 ? this.waiting.length : tooMany));
  }

  private advance(): void {
    clearTimeout(this.timer);
    if (this.waiting.length && !this.outbox.batches.length) this.post();
    if (!this.outbox.batches.length && this.screen.stale) this.refreshSoon();
    this.tell();
  }

  private refreshSoon(): void {
    this.timer = setTimeout(() => {
      if (this.store.inGesture) this.refreshSoon();
      else this.act({ kind: "refresh", quiet: true });
    }, PAUSE_MS);
  }
}

function save(name: string, content: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
