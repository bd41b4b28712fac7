// The reader's own version of a script: the editor, keeping its edits, and sharing them.

import { decode } from "../generated/engine";
import { box, button, type Child, make } from "./dom";
import { Editor } from "./editor/editor";
import type { Origin, Texts } from "./messages";
import { addressOf, fetchOk } from "./origin";
import { keepEdits, keptEdits, linkTo } from "./stored";

const MOST_TABS = 24;

export class Desk {
  readonly editor = new Editor(() => this.noteEdit());
  readonly element: HTMLElement;
  private readonly reset = button("Reset", () => this.editor.reset(), "pl-quiet");
  private readonly asked = new Set<string>();

  /** Edits are kept under `name`. */
  constructor(
    private readonly origin: Origin,
    private readonly name: string,
    private readonly onEdit: () => void,
    private readonly notify: (...notice: Child[]) => void,
    /** Gives the changed parameters, where there is a page to share. */
    private readonly params: (() => Texts) | undefined,
  ) {
    this.reset.title = "Back to the published text. Undo brings yours back.";
    const bar = box(
      "bar",
      this.editor.tabs,
      this.reset,
      button("Download", () => this.download(), "pl-quiet"),
      params && button("Share", () => this.share()),
    );
    this.element = box("desk", bar, this.editor.view.dom);
  }

  /** With the reader's edits from before, else with those of a link. */
  async open(linked: Texts): Promise<void> {
    let edits = linked;
    try {
      edits = keptEdits(this.name) ?? linked;
    } catch (error) {
      this.notify((error as Error).message);
    }
    const { script, published } = this.origin;
    const others = Object.keys(edits).filter((path) => !published || Object.hasOwn(published, path));
    await this.follow([script, ...others], edits);
    this.reset.hidden = Object.keys(this.editor.edits()).length === 0;
  }

  async follow(paths: string[], edits: Texts = {}): Promise<void> {
    const { published } = this.origin;
    for (const path of paths) {
      if (this.asked.has(path) || this.asked.size >= MOST_TABS || (published && !Object.hasOwn(published, path)))
        continue;
      this.asked.add(path);
      const bytes = await (await fetchOk(addressOf(this.origin, path))).arrayBuffer();
      this.editor.add(path, decode(new Uint8Array(bytes)), edits[path]);
    }
  }

  private noteEdit(): void {
    const edits = this.editor.edits();
    this.onEdit();
    this.reset.hidden = Object.keys(edits).length === 0;
    if (!keepEdits(this.name, edits))
      this.notify(
        "This browser's storage is full or switched off, so your edits end with this page. Copy them to keep them.",
      );
  }

  private download(): void {
    const href = URL.createObjectURL(
      new Blob([this.editor.view.state.doc.toString()], { type: "application/octet-stream" }),
    );
    make("a", { href, download: this.editor.current.replace(/.*\//, "") }).click();
    URL.revokeObjectURL(href);
  }

  private async share(): Promise<void> {
    const link = await linkTo({ edits: this.editor.edits(), params: this.params?.() ?? {} });
    const field = make("input", { value: link, readOnly: true, ariaLabel: "The link", onfocus: () => field.select() });
    const isCopied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    this.notify(
      isCopied ? "Copied. The link holds your text:" : "This link holds your text:",
      field,
      button("OK", () => this.notify()),
    );
    field.focus();
  }
}
