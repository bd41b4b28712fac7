// The player's own files. The engine is compiled once, for the page's editors and for all workers.

import init from "../generated/engine";
import { fetchOk } from "./origin";

export const PLAYER = new URL(".", (document.currentScript as HTMLScriptElement).src);

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  // Not as a stream, which needs a content type that plain servers may not know.
  const engine = await WebAssembly.compile(await (await fetchOk(new URL("engine.wasm", PLAYER))).arrayBuffer());
  await init({ module_or_path: engine });
  return engine;
}

export function loadEngine(): Promise<WebAssembly.Module> {
  compiled ??= compile();
  return compiled;
}

/** Undefined if scripts can run here. */
export async function whyStill(): Promise<string | undefined> {
  if (location.protocol === "file:") return "the page was opened as a file, and needs a web server";
  if (!isSecureContext) return "browsers offer WebGPU only to pages that come over https, or from localhost";
  if (!navigator.gpu) return "this browser does not have WebGPU";
  const adapter = await navigator.gpu.requestAdapter().catch(() => null);
  return adapter ? undefined : "this browser offers WebGPU no graphics device";
}
