/**
 * A document's own kernel, and the comm to it. It is started, and started again, by itself.
 * eivwidgets/widgets/document_host.py is the other end.
 */

import type {
  Kernel,
  KernelMessage,
  KernelSpec,
  ServiceManager,
  Session,
} from "@jupyterlab/services";
import type { Link, Listener, Parts } from "../workspace";

const TARGET = "eivwidgets.document";
const SERVE = "from eivwidgets.widgets.document_host import serve; serve()";
const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 15_000;
// A hub ends idle kernels on purpose. After this long, a new one waits until it is needed.
const IDLE_MS = 300_000;
const NOT_INSTALLED =
  "eivwidgets is not installed in this server's Python kernel. Open a notebook to see how to install it.";

export async function pythonKernel(manager: KernelSpec.IManager): Promise<KernelSpec.ISpecModel> {
  await manager.ready;
  const { default: preferred = "", kernelspecs = {} } = manager.specs ?? {};
  const candidates = [kernelspecs[preferred], kernelspecs.python3, ...Object.values(kernelspecs)];
  const kernel = candidates.find((spec) => spec?.language.toLowerCase() === "python");
  if (!kernel) throw new Refusal("This server has no Python kernel. Install ipykernel on it.");
  return kernel;
}

/** A failure that trying again would not mend. */
class Refusal extends Error {}

/** What the link asks of its document. */
export interface Owner {
  /** The path under which the server lists the kernel. Its folder is the kernel's. */
  sessionPath(): string;
  /** What Python is to open. */
  request(): object;
  /** Where the work is kept, from the kernel's folder, or else the example that is shown. */
  located(file: string, example: string): void;
  failed(why: string): void;
}

interface Packet {
  parts?: Parts;
  file: string;
  example: string;
  reply?: object;
  failure?: string;
}

export class KernelLink implements Link {
  sketch?: Link["sketch"];
  rename?: Link["rename"];
  openInNotebook?: () => void;
  /** Whether Python has answered on the present comm. */
  isUp = false;

  private listener?: Listener;
  private parts: Parts = {};
  private session?: Session.ISessionConnection;
  private starting?: Promise<Session.ISessionConnection>;
  private comm?: Kernel.IComm;
  private attempt = 0;
  private retry?: number;
  private lastUsed = Date.now();
  private isClosed = false;

  constructor(
    private readonly services: ServiceManager.IManager,
    private readonly owner: Owner,
  ) {}

  listen(listener: Listener): void {
    this.listener = listener;
    if (this.isUp) listener.parts(this.parts);
  }

  send(content: object, buffers: ArrayBuffer[]): void {
    this.lastUsed = Date.now();
    if (this.isUp) this.comm?.send(content as never, undefined, buffers);
    else if (!this.starting) void this.connect();
  }

  async connect(patience = FIRST_RETRY_MS): Promise<void> {
    if (this.isClosed) return;
    const attempt = this.drop();
    try {
      this.starting ??= this.start();
      const { kernel } = await this.starting;
      if (attempt !== this.attempt) return;
      if (!kernel) throw new Error("The kernel has gone.");
      const { content } = await kernel.requestExecute({ code: SERVE, silent: true }).done;
      if (attempt !== this.attempt) return;
      if (content.status === "error") throw refusalOf(content);
      if (content.status !== "ok") throw new Error("The kernel was interrupted.");
      const comm = kernel.createComm(TARGET);
      this.comm = comm;
      comm.onMsg = (message) => void (comm === this.comm && this.hear(message));
      comm.open(this.owner.request() as never);
    } catch (error) {
      if (attempt !== this.attempt) return;
      if (error instanceof Refusal) return this.owner.failed(error.message);
      if (!this.session?.kernel) this.starting = undefined;
      const longer = Math.min(2 * patience, LAST_RETRY_MS);
      this.retry = setTimeout(() => void this.connect(longer), patience);
    }
  }

  /** Lists the kernel under the document's path, so that another window shares it. */
  async relist(): Promise<void> {
    const path = this.owner.sessionPath();
    if (this.session && this.session.path !== path) await this.session.setPath(path);
  }

  /** Ends the kernel. The next `connect` starts another. */
  async stop(): Promise<void> {
    this.drop();
    const starting = this.starting;
    this.starting = this.session = undefined;
    await starting?.then((session) => session.shutdown()).catch(() => {});
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.stop();
  }

  private drop(): number {
    clearTimeout(this.retry);
    this.isUp = false;
    this.comm = undefined;
    return ++this.attempt;
  }

  /** The server gives back the session of this path if there is one, as after a reload. */
  private async start(): Promise<Session.ISessionConnection> {
    const { name } = await pythonKernel(this.services.kernelspecs);
    const path = this.owner.sessionPath();
    const options = { path, name: path.replace(/.*\//, ""), type: "eiv", kernel: { name } };
    const session = await this.services.sessions.startNew(options);
    this.session = session;
    const whileOurs = (act: () => void) => () => session === this.session && act();
    let wasConnected = false;
    session.connectionStatusChanged.connect((_, status) => {
      if (session !== this.session) return;
      // Whatever was sent while the socket was down is lost, and a restart takes the comm too.
      if (status === "connected" && wasConnected) void this.connect();
      else if (wasConnected) this.drop();
      wasConnected ||= status === "connected";
      if (status === "disconnected") this.lost();
    });
    session.statusChanged.connect((_, status) => {
      if (session === this.session && status === "dead") this.lost();
    });
    session.disposed.connect(whileOurs(() => this.lost()));
    return session;
  }

  private lost(): void {
    const session = this.session;
    const attempt = this.drop();
    this.starting = this.session = undefined;
    if (session && !session.isDisposed) setTimeout(() => session.dispose());
    if (Date.now() - this.lastUsed > IDLE_MS) return;
    this.retry = setTimeout(() => attempt === this.attempt && this.connect(), FIRST_RETRY_MS);
  }

  private hear({ content, buffers = [] }: KernelMessage.ICommMsgMsg): void {
    const { parts, file, example, reply, failure } = content.data as unknown as Packet;
    const views = buffers.map((each) =>
      ArrayBuffer.isView(each)
        ? new DataView(each.buffer, each.byteOffset, each.byteLength)
        : new DataView(each),
    );
    if (failure) this.owner.failed(failure);
    if (reply) this.listener?.message(reply, views);
    if (!parts) return;
    const isFirst = !this.isUp;
    const changed = withBytes(parts, views) as Parts;
    this.isUp = true;
    this.parts = { ...this.parts, ...changed };
    this.owner.located(file, example);
    this.listener?.parts(changed);
    if (isFirst) this.listener?.reconnected();
  }
}

function refusalOf({ ename, evalue }: { ename: string; evalue: string }): Refusal {
  const isMissing = ename === "ModuleNotFoundError" && evalue.includes("eivwidgets");
  return new Refusal(isMissing ? NOT_INSTALLED : `Python could not start. ${ename}: ${evalue}`);
}

function withBytes(value: unknown, views: DataView[]): unknown {
  if (Array.isArray(value)) return value.map((item) => withBytes(item, views));
  if (!value || typeof value !== "object") return value;
  if ("$buffer" in value) return views[value.$buffer as number];
  const entries = Object.entries(value).map(([name, item]) => [name, withBytes(item, views)]);
  return Object.fromEntries(entries);
}
