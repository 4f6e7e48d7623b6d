// Batches of actions on their way to Python.
//
// Each keeps its place until Python names it as answered, and is sent again, ever more rarely, in
// case the connection has dropped it. Python ignores a repeat, and a batch whose `after` it lacks.

const PATIENCE_MS = 2000;

export interface Numbered {
  serial: number;
  /** The batch that must have been performed first, or 0. */
  after: number;
}

export class Outbox<Batch> {
  /** Whether a batch has gone unanswered for long. */
  late = false;
  private unanswered: [number, Batch][] = [];
  private serial = 0;
  private timer?: number;

  constructor(
    private readonly send: (batch: Batch, numbers: Numbered) => void,
    private readonly onLate: () => void,
  ) {}

  get batches(): Batch[] {
    return this.unanswered.map(([, batch]) => batch);
  }

  post(batch: Batch): void {
    const count = this.unanswered.push([++this.serial, batch]);
    this.transmit(count - 1);
    if (count === 1) this.watch(PATIENCE_MS);
  }

  /** Gives the batches that this answer settles. */
  settle(serial = 0): Batch[] {
    const settled = this.batches.filter((_, i) => this.unanswered[i][0] <= serial);
    if (settled.length) {
      this.unanswered.splice(0, settled.length);
      this.late = false;
      this.close();
      if (this.unanswered.length) this.watch(PATIENCE_MS);
    }
    return settled;
  }

  resend(): void {
    for (const index of this.unanswered.keys()) this.transmit(index);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private transmit(index: number): void {
    const [serial, batch] = this.unanswered[index];
    try {
      this.send(batch, { serial, after: index && serial - 1 });
    } catch {
      // The kernel has gone. The batch stays unanswered, and the screen says so.
      this.late = true;
    }
  }

  private watch(patience: number): void {
    this.timer = setTimeout(() => {
      this.late = true;
      this.timer = setTimeout(() => {
        this.resend();
        this.watch(4 * patience);
      }, 3 * patience);
      this.onLate();
    }, patience);
  }
}
