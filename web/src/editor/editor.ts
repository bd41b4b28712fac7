// CodeMirror, with a tab for the script and for each file of code that it reads.

import { acceptCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from "@codemirror/commands";
import { bracketMatching, codeFolding, foldEffect, indentUnit } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { drawSelection, EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { box, button, fill } from "../dom";
import type { Problem, Texts } from "../messages";
import { assistance } from "./assist";
import { shading } from "./marks";
import { serviceFor } from "./service";

/** In a lesson, what follows this line is for the teacher, and starts out of sight. */
const FOLD = "\n// ---- The text and the tasks";

const COMMON: Extension = [
  lineNumbers(),
  history(),
  drawSelection(),
  highlightActiveLine(),
  bracketMatching(),
  codeFolding({ placeholderText: "Show the lesson's text and tasks" }),
  indentUnit.of("    "),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "The code" }),
  EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
  // Edits are kept as they are typed, and the browser's own Save would be of the page.
  keymap.of([
    { key: "Tab", run: acceptCompletion },
    { key: "Mod-s", run: () => true },
    indentWithTab,
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
  ]),
];

interface OpenFile {
  published: string;
  state: EditorState;
}

export class Editor {
  readonly tabs = box("tabs");
  readonly view = new EditorView();
  private readonly files = new Map<string, OpenFile>();
  current = "";
  private problems: Problem[] = [];
  private marked = "";

  constructor(private readonly onEdit: () => void) {}

  has(path: string): boolean {
    return this.files.has(path);
  }

  add(path: string, published: string, text = published): void {
    const service = serviceFor(path, () => this.texts(() => true));
    const listener = EditorView.updateListener.of(({ docChanged, state }) => {
      file.state = state;
      if (!docChanged) return;
      this.marked = "stale";
      this.onEdit();
    });
    const help = path.endsWith(".rhai") ? assistance(service, (...place) => this.reveal(...place)) : [];
    const state = EditorState.create({ doc: text, extensions: [help, COMMON, shading(service), listener] });
    const fold = text.lastIndexOf(FOLD);
    const file = {
      published,
      state: state.update({ effects: fold < 0 ? [] : foldEffect.of({ from: fold + 1, to: state.doc.length }) }).state,
    };
    this.files.set(path, file);
    this.show(this.current || path);
  }

  edits(): Texts {
    return this.texts((text, { published }) => text !== published);
  }

  /** Undo brings the edits back. */
  reset(): void {
    for (const [path, file] of this.files) {
      const fold = file.published.lastIndexOf(FOLD);
      const change = file.state.update({
        changes: { from: 0, to: file.state.doc.length, insert: file.published },
        effects: fold < 0 ? [] : foldEffect.of({ from: fold + 1, to: file.published.length }),
        annotations: isolateHistory.of("full"),
      });
      if (path === this.current) this.view.dispatch(change);
      else file.state = change.state;
    }
    this.onEdit();
  }

  reveal(path: string, from: number): void {
    if (!this.has(path)) return;
    this.show(path);
    const anchor = Math.min(from, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  mark(problems: Problem[]): void {
    this.problems = problems;
    const end = this.view.state.doc.length;
    const own = problems.flatMap(({ place, message, isError }) =>
      place?.path === this.current
        ? [
            {
              from: Math.min(place.from, end),
              to: Math.min(place.to, end),
              message,
              severity: isError ? ("error" as const) : ("warning" as const),
            },
          ]
        : [],
    );
    if (JSON.stringify(own) !== this.marked) this.view.dispatch(setDiagnostics(this.view.state, own));
    this.marked = JSON.stringify(own);
  }

  private texts(isWanted: (text: string, file: OpenFile) => boolean): Texts {
    const all = Array.from(
      this.files,
      ([path, file]) => [path, file.state.doc.toString().toWellFormed(), file] as const,
    );
    return Object.fromEntries(all.filter(([, text, file]) => isWanted(text, file)));
  }

  private show(path: string): void {
    const file = this.files.get(path);
    if (file && path !== this.current) {
      [this.current, this.marked] = [path, "stale"];
      this.view.setState(file.state);
      this.mark(this.problems);
    }
    // An example's file has a name only because it needs one.
    const name = (path: string): string => (/\.md\.\d+\.rhai$/.test(path) ? "Example" : path.replace(/.*\//, ""));
    const tab = (other: string): HTMLElement =>
      Object.assign(
        button(name(other), () => this.show(other), "pl-quiet"),
        { ariaPressed: String(other === path) },
      );
    fill(this.tabs, ...Array.from(this.files.keys(), tab));
  }
}
