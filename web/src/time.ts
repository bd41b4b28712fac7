// Play, pause and the frame.

import { button, make } from "./dom";
import type { Reports } from "./messages";

export class Time {
  private readonly toggle = button("Pause", () => this.play(!this.isPlaying));
  private readonly slider = make("input", { type: "range", min: "0", max: "300", value: "0", ariaLabel: "Frame" });
  private readonly label = make("span");
  readonly element = make("div", { className: "pl-time", hidden: true }, this.toggle, this.slider, this.label);
  private isPlaying = true;

  constructor(
    private readonly onPlay: (isPlaying: boolean) => void,
    onSeek: (frame: number) => void,
  ) {
    this.slider.oninput = () => {
      this.play(false);
      onSeek(this.slider.valueAsNumber);
    };
  }

  play(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    this.toggle.textContent = isPlaying ? "Pause" : "Play";
    this.onPlay(isPlaying);
  }

  show(time: Reports["time"]): void {
    this.element.hidden = !time;
    if (!time) return;
    this.slider.max = String(
      time.frames
        ? time.frames - 1
        : Math.max(Number(this.slider.max), 300 * 2 ** Math.ceil(Math.log2(time.frame / 300))),
    );
    if (this.isPlaying || document.activeElement !== this.slider) this.slider.valueAsNumber = time.frame;
    this.label.textContent = `${time.frame} · ${time.seconds.toFixed(2)} s`;
  }
}
