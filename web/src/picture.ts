// The canvas, and the pointer and the keys on it. They are the script's while it plays and takes them.

import { box, button, make } from "./dom";
import type { Pair, Reports, Request } from "./messages";

const STEPS: Record<string, Pair> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const HELP = "The picture. Enter probes a pixel, and the arrows choose another. With Alt they orbit, and R goes back.";

export class Picture {
  readonly canvas = make("canvas", { tabIndex: 0, ariaLabel: HELP, hidden: true });
  readonly element: HTMLElement;
  takes: Reports["takes"] = { pointer: false, keys: false };
  isPlaying = true;
  probe: Pair | null = null;
  private readonly mark = make("span", { className: "pl-mark", hidden: true });
  private readonly home = Object.assign(
    button("Reset the view", () => this.goHome()),
    { hidden: true },
  );
  private readonly menu = make("select", { ariaLabel: "View", hidden: true });
  private drag: { last: Pair; way: number } | undefined;

  constructor(
    private readonly still: HTMLImageElement | null,
    private readonly send: (request: Request) => void,
  ) {
    this.element = box("picture", still, this.canvas, this.mark, box("tools", this.home, this.menu));
    this.element.hidden = !still;
    if (still?.hasAttribute("width"))
      this.fit(Number(still.getAttribute("width")), Number(still.getAttribute("height")));
    for (const name of ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const)
      this.canvas.addEventListener(name, (event) => this.point(event));
    for (const name of ["keydown", "keyup"] as const) this.canvas.addEventListener(name, (event) => this.press(event));
    this.canvas.addEventListener("blur", () => send({ kind: "release" }));
    this.canvas.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
  }

  show(picture: ImageData): void {
    if (this.canvas.hidden || this.canvas.width !== picture.width || this.canvas.height !== picture.height) {
      Object.assign(this.canvas, { width: picture.width, height: picture.height, hidden: false });
      this.element.hidden = false;
      this.still?.remove();
      this.fit(picture.width, picture.height);
      if (this.probe) this.setProbe(null);
    }
    this.canvas.style.touchAction = this.takes.pointer && this.isPlaying ? "none" : "pan-y pinch-zoom";
    this.canvas.getContext("2d")?.putImageData(picture, 0, 0);
  }

  offer(views: Reports["views"]): void {
    if (!this.menu.hidden) return;
    const group = ([label, names]: [string, string[]]): HTMLElement =>
      make("optgroup", { label }, ...names.map((name) => make("option", { value: `${label} ${name}` }, name)));
    this.menu.append(make("option", { value: "" }, "View"), ...Object.entries(views).map(group));
    this.menu.hidden = false;
    this.menu.onchange = () => {
      const [what = "", name = ""] = this.menu.value.split(" ");
      this.send({ [what]: name, kind: "view" });
    };
  }

  setProbe(pixel: Pair | null): void {
    const { width, height } = this.canvas;
    this.probe = pixel && [
      Math.max(0, Math.min(width - 1, Math.floor(pixel[0]))),
      Math.max(0, Math.min(height - 1, Math.floor(pixel[1]))),
    ];
    const [x, y] = this.probe ?? [0, 0];
    Object.assign(this.mark.style, { left: `${(100 * (x + 0.5)) / width}%`, top: `${(100 * (y + 0.5)) / height}%` });
    this.mark.hidden = !pixel;
    this.send({ kind: "probe", pixel: this.probe });
  }

  private fit(width: number, height: number): void {
    this.element.style.setProperty("--aspect", String(width / height));
    // Pixels that are few are meant to be seen.
    this.element.classList.toggle("pl-coarse", width <= 200);
  }

  private orbit(turn: Pair, zoom: number): void {
    this.home.hidden = false;
    this.send({ kind: "orbit", turn, zoom });
  }

  private goHome(): void {
    this.home.hidden = true;
    this.send({ kind: "home" });
  }

  private zoom(event: WheelEvent): void {
    if (!event.ctrlKey) return;
    event.preventDefault();
    this.orbit([0, 0], Math.exp(-event.deltaY / 400));
  }

  private point(event: PointerEvent): void {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const at: Pair = [(event.clientX - left) / width, (event.clientY - top) / height];
    if (event.type === "pointerdown") this.canvas.setPointerCapture(event.pointerId);
    if (this.takes.pointer && this.isPlaying && !event.altKey) {
      this.send({ kind: "pointer", at, down: (event.buttons & 1) === 1 });
    } else if (event.type === "pointerdown") {
      this.drag = event.button === 0 ? { last: at, way: 0 } : undefined;
    } else if (this.drag) {
      const [across, down] = [(at[0] - this.drag.last[0]) * width, (at[1] - this.drag.last[1]) * height];
      const way = this.drag.way + Math.hypot(across, down);
      this.drag = event.type === "pointermove" ? { last: at, way } : undefined;
      if (way > 5 && this.drag) this.orbit([across / height, down / height], 1);
      if (way <= 5 && event.type === "pointerup")
        this.setProbe([at[0] * this.canvas.width, at[1] * this.canvas.height]);
    }
  }

  private press(event: KeyboardEvent): void {
    const [isDown, step, reach] = [event.type === "keydown", STEPS[event.key], event.shiftKey ? 10 : 1];
    const [x, y] = this.probe ?? [this.canvas.width / 2, this.canvas.height / 2];
    if (event.ctrlKey || event.metaKey || /^(Tab|F\d+)$/.test(event.key)) return;
    if (!isDown || (this.takes.keys && this.isPlaying && !event.altKey && event.key !== "Escape")) {
      // Shift may have changed a key's name since it went down.
      this.send({ kind: "key", name: /^Digit/.test(event.code) ? event.code.slice(5) : event.key, down: isDown });
    } else if (step && event.altKey) this.orbit([step[0] / 20, step[1] / 20], 1);
    else if (step) this.setProbe([x + step[0] * reach, y + step[1] * reach]);
    else if (event.key === "Enter") this.setProbe([x, y]);
    else if (event.key === "Escape") this.setProbe(null);
    else if (event.key === "r") this.goHome();
    else return;
    event.preventDefault();
  }
}
