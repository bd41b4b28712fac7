// What the engine imports. It is called only in a worker; src/web/host.rs declares it.

import type { FromWorker, Origin, Pulse, Request } from "./messages";
import { addressOf } from "./origin";

const inbox: Request[] = [];
const fetched = new Map<string, Uint8Array | undefined>();
let origin: Origin;
let memory: WebAssembly.Memory;
let edits = 0;
let isWoken = false;
let ring: (() => void) | undefined;
let timer: number | undefined;

export function connect(from: Origin, to: WebAssembly.Memory): void {
  [origin, memory] = [from, to];
}

export function tell(message: FromWorker, transfer: Transferable[] = []): void {
  self.postMessage(message, { transfer });
}

function pulse(isBusy: boolean): void {
  tell(["pulse", { isBusy, edits, memory: memory.buffer.byteLength } satisfies Pulse]);
}

export function receive(request: Request): void {
  inbox.push(request);
  wake();
}

export function wake(): void {
  isWoken = true;
  ring?.();
}

export function wakeIn(milliseconds: number): void {
  clearTimeout(timer);
  timer = setTimeout(wake, Math.min(Math.ceil(milliseconds), 60_000));
}

export async function untilWoken(): Promise<void> {
  pulse(false);
  if (!isWoken)
    await new Promise<void>((resolve) => {
      ring = resolve;
    });
  isWoken = false;
  pulse(true);
}

export const suspend: object = WebAssembly.Suspending ? new WebAssembly.Suspending(untilWoken) : () => {};
export const canSuspend = (): boolean => WebAssembly.Suspending !== undefined;
export const milliseconds = (): number => performance.now();
export const hasRequests = (): boolean => inbox.length > 0;
export const isSuperseded = (): boolean => inbox.some((request) => request.kind === "edit");

export function takeRequests(): string {
  if (isSuperseded()) {
    edits += inbox.filter((request) => request.kind === "edit").length;
    pulse(true);
  }
  return JSON.stringify(inbox.splice(0));
}

export function report(topic: string, json: string): void {
  tell([topic, JSON.parse(json)] as FromWorker);
}

export function showPicture(width: number, height: number, rgba: Uint8Array): void {
  const picture = new ImageData(new Uint8ClampedArray(rgba), width, height);
  tell(["picture", picture], [picture.data.buffer]);
}

export function offerFile(name: string, bytes: Uint8Array): void {
  tell(["saved", { name, file: new Blob([bytes.slice()], { type: "application/octet-stream" }) }]);
}

export const knownPaths = (): string[] => Object.keys(origin.published ?? {});

export function fileSize(path: string): number | undefined {
  if (!origin.published) return path === "" ? undefined : readFile(path)?.length;
  return Object.hasOwn(origin.published, path) ? origin.published[path] : undefined;
}

/** A script cannot await, and a worker may block. */
export function readFile(path: string): Uint8Array | undefined {
  if (path.split("/").includes("..") || (origin.published && fileSize(path) === undefined)) return undefined;
  if (!fetched.has(path)) {
    const request = new XMLHttpRequest();
    request.open("GET", addressOf(origin, path), false);
    request.responseType = "arraybuffer";
    try {
      request.send();
    } catch {
      return undefined;
    }
    if (request.status === 200 || !origin.published) {
      fetched.set(path, request.status === 200 ? new Uint8Array(request.response) : undefined);
    }
  }
  return fetched.get(path);
}
