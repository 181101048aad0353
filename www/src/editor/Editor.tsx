import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Span, TableOutline } from "../engine/generated.ts";
import { appearance } from "./appearance.ts";
import { language } from "./language.ts";
import { rangeOf } from "./positions.ts";
import { lightUp, spotlightField } from "./spotlight.ts";
import { typingOver } from "./typing.ts";

export interface Problem {
  span: Span;
  message: string;
  severity: "error" | "warning";
}

export interface EditorProps {
  label: string;
  hint: string;
  text: string;
  onChange(text: string): void;
  tables?: readonly TableOutline[] | undefined;
  problem?: Problem | undefined;
  lit?: readonly Span[] | undefined;
}

const fromOutside = Annotation.define<true>();
const languageSlot = new Compartment();

export function Editor({ label, hint, text, onChange, tables, problem, lit }: EditorProps) {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const changed = useRef(onChange);
  changed.current = onChange;

  useLayoutEffect(() => {
    if (!host.current) return;
    // In a shadow root CodeMirror adopts a style sheet. Elsewhere it writes a <style>, which the policy forbids.
    const root = host.current.shadowRoot ?? host.current.attachShadow({ mode: "open" });
    const editor = new EditorView({
      root,
      parent: root,
      extensions: [
        appearance,
        lineNumbers(),
        history(),
        bracketMatching(),
        closeBrackets(),
        autocompletion({ icons: false }),
        placeholder(hint),
        spotlightField,
        typingOver,
        languageSlot.of([]),
        keymap.of([{ key: "Tab", run: acceptCompletion }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        // The pane reads dropped files, in any encoding.
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          const typed = docChanged && !transactions.some((transaction) => transaction.annotation(fromOutside));
          if (typed) changed.current(state.doc.toString());
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, [label, hint]);

  useLayoutEffect(() => {
    const editor = view.current;
    if (!editor || editor.state.doc.toString() === text) return;
    editor.dispatch({
      changes: { from: 0, to: editor.state.doc.length, insert: text },
      annotations: fromOutside.of(true),
    });
  }, [text]);

  useLayoutEffect(() => {
    view.current?.dispatch({ effects: languageSlot.reconfigure(language(tables ?? [])) });
  }, [tables]);

  useLayoutEffect(() => {
    const editor = view.current;
    if (!editor) return;
    const found = problem ? [{ ...problem, ...rangeOf(editor.state.doc, problem.span) }] : [];
    editor.dispatch(setDiagnostics(editor.state, found));
  }, [problem]);

  useLayoutEffect(() => {
    if (view.current) lightUp(view.current, lit ?? []);
  }, [lit]);

  return <div class="editor" ref={host} />;
}
