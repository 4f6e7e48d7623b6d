// The figure, a table or the result on the clipboard, ready to paste into a document.

import type { Connection } from "./connection";

type Clip = Record<string, string | Blob>;

async function fetched(connection: Connection, what: string): Promise<Clip> {
  const reply = await connection.ask({ kind: "report.copy", what });
  if (!reply) throw new Error("There is nothing to copy.");
  const picture = reply.buffers.length && new Blob(reply.buffers, { type: "image/png" });
  return { ...(reply.content.texts as Clip), ...(picture && { "image/png": picture }) };
}

/** Over plain HTTP a page has no `navigator.clipboard`, but may still answer a copy event. */
function copyByEvent(clip: Clip): boolean {
  const fill = (event: ClipboardEvent) => {
    event.preventDefault();
    event.stopImmediatePropagation();
    for (const [type, text] of Object.entries(clip))
      if (typeof text === "string") event.clipboardData?.setData(type, text);
  };
  addEventListener("copy", fill, { capture: true });
  const isDone = document.execCommand("copy");
  removeEventListener("copy", fill, { capture: true });
  return isDone;
}

export async function copy(connection: Connection, what: string): Promise<void> {
  const coming = fetched(connection, what);
  const types = what === "figure" ? ["image/png"] : ["text/plain", "text/html"];
  const blob = async (type: string) => new Blob([(await coming)[type]], { type });
  try {
    // Safari lets only the click itself write, so the item is made before its content has come.
    const item = new ClipboardItem(Object.fromEntries(types.map((type) => [type, blob(type)])));
    await navigator.clipboard.write([item]);
  } catch {
    const clip = await coming.catch(() => null);
    if (!clip) return;
    if (!copyByEvent(clip))
      return connection.say("This browser did not allow copying. Try once more.", "error");
  }
  connection.say("Copied. Paste it into your document.");
}
