import { useSignal } from "@preact/signals";
import { useRef } from "preact/hooks";
import { MAX_LINK_BYTES } from "../state/link.ts";
import { work } from "../state/session.ts";
import { Icon } from "../ui/Icon.tsx";
import { IconButton } from "../ui/IconButton.tsx";
import { addressOf } from "./address.ts";
import { ShareField } from "./ShareField.tsx";

/** Mail and chat programs may cut a link that is longer. */
const SAFE_LENGTH = 8000;

function iframeOf(address: string): string {
  const source = `${address}&embed`.replaceAll("&", "&amp;");
  return `<iframe src="${source}" title="bagproof" width="100%" height="720"></iframe>`;
}

export function Share() {
  const dialog = useRef<HTMLDialogElement>(null);
  const address = useSignal<string | undefined>(undefined);
  const show = () => {
    address.value = addressOf(work.value);
    dialog.current?.showModal();
  };
  return (
    <>
      <button type="button" class="button primary" onClick={show}>
        <Icon name="link" />
        Share
      </button>
      <dialog ref={dialog} aria-labelledby="share-title">
        <header>
          <h2 id="share-title">Share this pair</h2>
          <IconButton icon="close" label="Close" onClick={() => dialog.current?.close()} />
        </header>
        {address.value ? (
          <>
            <p>
              The link itself holds the schema, the queries, your rows and the step on view. Nothing is uploaded, and
              whoever opens it derives the verdict afresh.
            </p>
            <ShareField label="Link" action="Copy link" text={address.value} />
            <ShareField label="For course notes or slides" action="Copy HTML" text={iframeOf(address.value)} />
            {address.value.length > SAFE_LENGTH && (
              <p>The link is long, and some mail and chat programs may cut it. A smaller schema shortens it.</p>
            )}
          </>
        ) : (
          <p>
            A link can carry {MAX_LINK_BYTES / 1e6} MB, and this pair is larger. Remove the tables that it does not use.
          </p>
        )}
      </dialog>
    </>
  );
}
