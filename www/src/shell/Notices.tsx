import { notice } from "../state/session.ts";
import { unsaved } from "../state/storage.ts";
import { IconButton } from "../ui/IconButton.tsx";

export function Notices() {
  const dismiss = () => {
    notice.value = undefined;
  };
  return (
    <>
      {notice.value && (
        <div class="notice" role="alert">
          <p>{notice.value}</p>
          <IconButton icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
      {unsaved.value.length > 0 && (
        <div class="notice" role="status">
          <p>This browser’s storage is full or switched off, so your latest work will not survive a reload.</p>
        </div>
      )}
    </>
  );
}
