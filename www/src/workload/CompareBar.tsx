import { type Analysis, compare, picked } from "./state.ts";

export function CompareBar({ analysis: { texts, labels } }: { analysis: Analysis }) {
  const [first, second] = picked.value;
  if (first === undefined) return null;
  return (
    <div class="compare-bar" role="status">
      {second === undefined ? (
        `${labels[first]} is ticked. Tick another query to compare the two.`
      ) : (
        <>
          {labels[first]} and {labels[second]}
          <button type="button" class="button primary" onClick={() => compare(texts[first] ?? "", texts[second] ?? "")}>
            Open both in the playground
          </button>
        </>
      )}
    </div>
  );
}
