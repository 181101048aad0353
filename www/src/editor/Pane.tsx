import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { messageOf } from "../engine/verifier.ts";
import { notice } from "../state/session.ts";
import { IconButton } from "../ui/IconButton.tsx";
import { Editor, type EditorProps } from "./Editor.tsx";
import { readFiles } from "./files.ts";

interface Props extends EditorProps {
  /** Names the pane for the style sheet. */
  name: string;
  /** Whether several files may be opened at once. */
  many?: boolean;
  onBlur?(): void;
  children?: ComponentChildren;
}

/** A titled editor that also takes files, by picker or by drop. */
export function Pane({ name, many = false, onBlur, children, ...editor }: Props) {
  const picker = useRef<HTMLInputElement>(null);
  const hovered = useSignal(false);

  const load = async (files: FileList | null | undefined) => {
    const chosen = [...(files ?? [])].slice(0, many ? undefined : 1);
    if (chosen.length === 0) return;
    try {
      editor.onChange(await readFiles(chosen));
    } catch (error) {
      notice.value = `The file could not be read: ${messageOf(error)}`;
    }
  };

  return (
    <section
      class={`pane ${name}`}
      aria-label={`${editor.label} editor`}
      data-hovered={hovered.value}
      onFocusOut={onBlur}
      onDragOver={(event) => {
        hovered.value = event.dataTransfer?.types.includes("Files") ?? false;
      }}
      onDragLeave={() => {
        hovered.value = false;
      }}
      onDrop={(event) => {
        hovered.value = false;
        void load(event.dataTransfer?.files);
      }}
    >
      <header>
        <h2>{editor.label}</h2>
        {children}
        <IconButton icon="upload" label={`Open a file as ${editor.label}`} onClick={() => picker.current?.click()} />
        <input
          ref={picker}
          type="file"
          hidden
          multiple={many}
          onChange={({ currentTarget }) => {
            void load(currentTarget.files);
            currentTarget.value = "";
          }}
        />
      </header>
      <Editor {...editor} />
    </section>
  );
}
