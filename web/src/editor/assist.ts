// Completion, hover, signatures and definitions.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import type { EditorState, Extension } from "@codemirror/state";
import { type EditorView, hoverTooltip, keymap, type Panel, showPanel, type Tooltip } from "@codemirror/view";
import { proseHtml } from "../../generated/engine";
import { box, type Child, fill, make } from "../dom";
import type { Entry, Service } from "./service";

function describe(entries: Entry[]): HTMLElement {
  const spellings = entries.slice(0, 5).map((entry) => make("code", {}, entry.spelling));
  return box("meaning", ...spellings, make("div", { innerHTML: proseHtml(entries[0]?.doc ?? "") }));
}

/** With the parameter that the cursor is at in bold. */
function signature(service: Service, state: EditorState): Child[] {
  const call = service("signatures", state, state.selection.main.head);
  const entry = call?.entries.find(({ parameters }) => parameters.length > call.argument) ?? call?.entries[0];
  if (!call || !entry) return ["Ctrl+Space completes · Ctrl+F finds · Esc, then Tab, leaves the code"];
  const [{ spelling }, name = ""] = [entry, entry.parameters[call.argument]];
  const at = Math.max(0, spelling.indexOf(name, spelling.indexOf("(")));
  return [spelling.slice(0, at), make("b", {}, name), spelling.slice(at + name.length)];
}

export function assistance(service: Service, goTo: (path: string, from: number) => void): Extension {
  const complete = (context: CompletionContext): CompletionResult | null => {
    if (!context.explicit && !context.matchBefore(/\b[A-Za-z_]\w*(\.|::)?|[)\]]\./)) return null;
    const { range, entries } = service("completions", context.state, context.pos);
    const options = entries.map((entry) => ({ label: entry.name, info: () => describe([entry]) }));
    return { from: range[0], options, validFor: /^\w*$/ };
  };
  const hover = (view: EditorView, place: number): Tooltip | null => {
    const found = service("meanings", view.state, place);
    return found && { pos: found.range[0], end: found.range[1], create: () => ({ dom: describe(found.entries) }) };
  };
  const signatures = (view: EditorView): Panel => {
    const dom = box("signature", ...signature(service, view.state));
    return { dom, update: ({ state, selectionSet }) => selectionSet && fill(dom, ...signature(service, state)) };
  };
  const define = ({ state }: EditorView): boolean => {
    const found = service("definition", state, state.selection.main.head);
    if (found) goTo(found.path, found.from);
    return found !== null;
  };
  return [
    autocompletion({ override: [complete], icons: false }),
    hoverTooltip(hover),
    showPanel.of(signatures),
    keymap.of([{ key: "F12", run: define }]),
  ];
}
