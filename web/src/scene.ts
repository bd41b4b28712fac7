// One scene: puts its parts together, and connects them to its runner.

import { Console } from "./console";
import { Desk } from "./desk";
import { box, button, type Child, fill, make } from "./dom";
import { loadEngine, PLAYER, whyStill } from "./engine";
import { Lesson } from "./lesson";
import type { Origin, Place, Problem, Request, Texts } from "./messages";
import { originOf } from "./origin";
import { Params } from "./params";
import { Picture } from "./picture";
import { Probe } from "./probe";
import { type Listeners, Runner } from "./runner";
import { hasLinkedEdits, linkedVariant, noteDone, type Variant } from "./stored";
import { Time } from "./time";

export class Scene {
  private readonly script: URL;
  private readonly lesson: Lesson;
  private readonly picture: Picture;
  private readonly probe: Probe;
  private readonly time = new Time(
    (playing) => this.play(playing),
    (frame) => this.send({ kind: "seek", frame }),
  );
  private readonly params = new Params((name, value) => this.setParam(name, value));
  private changedParams: Texts = {};
  private readonly console = new Console((lead, place) => this.link(lead, place));
  private readonly notice = make("div", { className: "pl-notice", role: "status" });
  private readonly caption = box("caption");
  private readonly code: HTMLElement;
  private desk: Desk | undefined;
  private runner: Runner | undefined;
  /** Until the reader agrees, nothing is sent. */
  private mayRun = false;

  constructor(private readonly element: HTMLElement) {
    this.script = new URL(element.getAttribute("src") ?? "", document.baseURI);
    this.lesson = new Lesson(element);
    this.picture = new Picture(element.querySelector(":scope > img:not(.pl-target)"), (request) => this.send(request));
    this.picture.element.append(this.caption);
    this.probe = new Probe(this.picture, (lead, place) => this.link(lead, place));
    this.code = box("code", element.querySelector(":scope > pre"), this.console.problems);
    const side = box(
      "side",
      this.time.element,
      this.lesson.goals,
      this.params.element,

      this.console.output,
    );
    fill(
      element,
      this.lesson.text,
      box("stage", this.notice, this.picture.element, side),
      this.probe.element,
      this.code,
    );
  }

  async start(): Promise<void> {
    try {
      const why = await whyStill();
      if (why) return this.stayStill(why);
      const isPage = this.element.hasAttribute("page");
      const [engine, origin] = await Promise.all([loadEngine(), originOf(this.script, PLAYER, isPage)]);
      this.runner = new Runner(engine, origin, this.listeners());
      const isLinked = this.element.hasAttribute("editable") && (await this.openDesk(origin, isPage));
      if (isLinked)
        this.notify(
          "This text came with the link. Read it, and then",
          button("Run it", () => this.run(true), "pl-strong"),
        );
      else this.run(false);
    } catch (error) {
      this.stayStill((error as Error).message);
    }
  }

  stop(): void {
    this.runner?.stop();
  }

  resume(): void {
    this.send({ kind: "edit", edits: this.desk?.editor.edits() ?? {} });
  }

  send(request: Request): void {
    if (this.mayRun) this.runner?.send(request);
  }

  /** Says whether its text is a link's. */
  private async openDesk(origin: Origin, isPage: boolean): Promise<boolean> {
    let linked: Variant | undefined;
    if (isPage && hasLinkedEdits())
      linked = await linkedVariant().catch((error: Error) => void this.notify(error.message));
    // Edits of a link's text are kept apart from the reader's own.
    const name = this.script.pathname + (linked ? location.hash : "");
    const desk = new Desk(
      origin,
      name,
      () => this.resume(),
      (...notice) => this.notify(...notice),
      isPage ? () => this.changedParams : undefined,
    );
    this.changedParams = linked?.params ?? {};
    await desk.open(linked?.edits ?? {});
    this.desk = desk;
    fill(this.code, desk.element, this.console.problems);
    return linked !== undefined;
  }

  private run(wasAsked: boolean): void {
    this.mayRun = true;
    if (wasAsked) this.notify();
    this.time.play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.resume();
    for (const [name, value] of Object.entries(this.changedParams)) this.setParam(name, value);
  }

  private setParam(name: string, value: string | null): void {
    if (value === null) delete this.changedParams[name];
    else this.changedParams[name] = value;
    this.send({ kind: "param", name, value });
  }

  private play(playing: boolean): void {
    this.picture.isPlaying = playing;
    this.send({ kind: "play", playing });
  }

  private notify(...notice: Child[]): void {
    if (this.mayRun || !this.desk) fill(this.notice, ...notice);
    else this.notice.append(box("line", ...notice));
  }

  private stayStill(why: string): void {
    this.mayRun = true;
    this.runner = undefined;
    this.notify(`This is a still picture, because ${why}.`);
  }

  private link(lead: string, { path, line, from }: Place): HTMLElement {
    const file = decodeURIComponent(this.script.pathname).endsWith(`/${path}`) ? "line " : `${path}:`;
    return button(`${lead}${file}${line}`, () => this.desk?.editor.reveal(path, from), "pl-link");
  }

  private showProblems(problems: Problem[]): void {
    this.console.showProblems(problems);
    this.desk?.editor.mark(problems);
    this.element.classList.toggle(
      "pl-failed",
      problems.some((problem) => problem.isError),
    );
  }

  private listeners(): Listeners {
    return {
      picture: (picture) => {
        this.picture.show(picture);
        this.probe.magnify();
      },
      ticks: (met) => {
        const isDone = met.length > 0 && met.every(Boolean);
        this.lesson.tick(met);
        this.element.classList.toggle("pl-done", isDone);
        if (isDone && !hasLinkedEdits()) noteDone(this.script);
      },
      takes: (takes) => {
        this.picture.takes = takes;
      },
      slow: (isSlow) => this.element.classList.toggle("pl-slow", isSlow),
      problems: (problems) => this.showProblems(problems),
      crash: (message) =>
        this.showProblems([{ isError: true, message, notes: ["The next edit starts it again."], place: null }]),
      still: (why) => this.stayStill(why),
      // The run itself reports a file that cannot be had.
      sources: (paths) => this.desk?.follow(paths).catch(() => {}),
      views: (views) => this.picture.offer(views),
      lesson: (lesson) => this.lesson.show(lesson),
      params: (params) => this.params.show(params),
      time: (time) => this.time.show(time),
      probe: (stack) => this.probe.show(stack),
      output: (text) => this.console.print(text),
      saved: (file) => this.console.offer(file),
      run: () => this.console.withdraw(),
    };
  }
}
