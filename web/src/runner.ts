// Keeps a worker going for one scene. One that is stuck, bloated or dead is replaced at the next edit.

import { PLAYER } from "./engine";
import type { FromWorker, Origin, Pulse, Reports, Request } from "./messages";

/** In milliseconds: for a worker that computes, and for one that waits for the device. */
const PATIENCE = { busy: 1000, waiting: 10_000 };
/** WebAssembly never gives memory back. */
const MOST_BYTES = 700 * 2 ** 20;
const LASTING = ["edit", "param", "play", "sight", "probe", "view"];

export type Listeners = { [Topic in keyof Reports]: (news: Reports[Topic]) => void } & {
  slow: (isSlow: boolean) => void;
};

export class Runner {
  private worker: Worker | undefined;
  private pulse: Pulse = { isBusy: false, edits: 0, memory: 0 };
  private pulseTime = 0;
  private editsSent = 0;
  private watch: number | undefined;
  /** What a new worker must be told. */
  private readonly lasting = new Map<string, Request>();

  constructor(
    private readonly engine: WebAssembly.Module,
    private readonly origin: Origin,
    private readonly listeners: Listeners,
  ) {}

  /** Nothing runs before the first edit or parameter. */
  send(request: Request): void {
    if (LASTING.includes(request.kind))
      this.lasting.set(request.kind === "param" ? `param ${request.name}` : request.kind, request);
    const isNewRun = request.kind === "edit" || request.kind === "param";
    if (isNewRun && (!this.worker || this.pulse.memory > MOST_BYTES || this.isStuck())) this.restart();
    else this.post(request);
  }

  stop(): void {
    clearInterval(this.watch);
    this.worker?.terminate();
    this.worker = undefined;
    this.listeners.slow(false);
  }

  private post(request: Request): void {
    this.editsSent += Number(request.kind === "edit");
    this.worker?.postMessage(request);
  }

  private isStuck(): boolean {
    const isBehind = this.pulse.isBusy || this.pulse.edits < this.editsSent;
    return isBehind && performance.now() - this.pulseTime > PATIENCE[this.pulse.isBusy ? "busy" : "waiting"];
  }

  private restart(): void {
    this.stop();
    const worker = new Worker(new URL("worker.js", PLAYER));
    this.worker = worker;
    this.pulse = { isBusy: false, edits: 0, memory: 0 };
    this.pulseTime = performance.now();
    this.editsSent = 0;
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => worker === this.worker && this.hear(data);
    worker.onerror = (event) =>
      worker === this.worker &&
      this.hear(["crash", `the engine stopped (${event.message ?? "its worker did not load"})`]);
    worker.postMessage({ kind: "start", engine: this.engine, origin: this.origin });
    for (const request of this.lasting.values()) this.post(request);
    this.watch = setInterval(() => this.look(), 200);
  }

  private look(): void {
    this.listeners.slow(this.isStuck());
    // A worker that has not begun is loading, and another would be no quicker.
    if (this.isStuck() && this.pulse.memory > 0 && this.pulse.edits < this.editsSent) this.restart();
  }

  private hear([topic, news]: FromWorker): void {
    if (topic === "pulse") {
      [this.pulse, this.pulseTime] = [news, performance.now()];
      return;
    }
    const isOutdated = this.pulse.memory > 0 && this.pulse.edits < this.editsSent;
    if (topic === "crash" || topic === "still") this.stop();
    if (topic === "crash" && isOutdated) this.restart();
    else if (topic !== "problems" || !isOutdated) (this.listeners[topic] as (news: unknown) => void)(news);
  }
}
