// Runs the engine for one scene, and polls it whenever it has been woken.

import init, { start } from "../generated/engine";
import { connect, receive, tell, untilWoken } from "./host";
import type { Origin, ToWorker } from "./messages";

async function serve(engine: WebAssembly.Module, origin: Origin): Promise<never> {
  const { memory, poll_player } = await init({ module_or_path: engine });
  const poll: () => unknown = WebAssembly.promising?.(poll_player) ?? poll_player;
  connect(origin, memory);
  start(origin.script);
  for (;;) {
    await poll();
    await untilWoken();
  }
}

function crash(error: unknown): void {
  const isTooDeep = /call stack|recursion|out of bounds/.test(String(error));
  tell([
    "crash",
    isTooDeep ? "the script ran out of stack: something is nested too deeply" : `the engine stopped (${error})`,
  ]);
}

self.addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === "start") serve(data.engine, data.origin).catch(crash);
  else receive(data);
});
