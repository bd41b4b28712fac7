// What outlasts a visit: edits and finished lessons in the browser's storage, and edits in a link.

import type { Texts } from "./messages";

const VERSION = 1;
const LINK = "#edits=";
const MOST_LINK_BYTES = 2 ** 20;

/** Parameters are by name, as `-D` takes them. */
export interface Variant {
  edits: Texts;
  params: Texts;
}

function pack({ edits, params }: Variant): string {
  return JSON.stringify({ version: VERSION, edits, params });
}

function unpack(json: string): Variant {
  const { version, edits, params = {} } = JSON.parse(json);
  if (version > VERSION) throw new Error("a newer Pellucid wrote them");
  if (version !== VERSION || ![edits, params].flatMap(Object.values).every((text) => typeof text === "string"))
    throw new Error("they are damaged");
  return { edits, params };
}

function read(key: string): string | null {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** Says whether it worked. */
function write(key: string, value: string | null): boolean {
  try {
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, value);
    return true;
  } catch {
    return false;
  }
}

/** What cannot be read is put aside, and the error says where. */
export function keptEdits(name: string): Texts | undefined {
  const json = read(`pellucid:edits:${name}`);
  try {
    return json === null ? undefined : unpack(json).edits;
  } catch {
    write(`pellucid:unreadable:${name}`, json);
    throw new Error(
      'Your edits from before could not be read. They are in this browser\'s local storage, under "pellucid:unreadable".',
    );
  }
}

export function keepEdits(name: string, edits: Texts): boolean {
  return write(`pellucid:edits:${name}`, Object.keys(edits).length > 0 ? pack({ edits, params: {} }) : null);
}

export function isDone(script: URL): boolean {
  return read(`pellucid:done:${script.pathname}`) !== null;
}

export function noteDone(script: URL): void {
  write(`pellucid:done:${script.pathname}`, JSON.stringify({ version: VERSION }));
}

export function hasLinkedEdits(): boolean {
  return location.hash.startsWith(LINK);
}

export async function linkTo(variant: Variant): Promise<string> {
  const packed = new Blob([pack(variant)]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const page = location.href.split("#")[0] ?? "";
  return Object.keys({ ...variant.edits, ...variant.params }).length > 0
    ? page + LINK + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")
    : page;
}

export async function linkedVariant(): Promise<Variant> {
  let length = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(part, next) {
      length += part.length;
      if (length > MOST_LINK_BYTES) next.error(new Error("too long"));
      else next.enqueue(part);
    },
  });
  try {
    const base64 = location.hash.slice(LINK.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]).stream();
    return unpack(
      await new Response(packed.pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(bounded)).text(),
    );
  } catch {
    throw new Error(
      "The text in this link cannot be read: it is cut short, longer than 1 MiB, or from a newer Pellucid. This is the published one.",
    );
  }
}
