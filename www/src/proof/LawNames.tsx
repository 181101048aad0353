import type { Step } from "../engine/generated.ts";

/** The laws that a step draws on, if any. */
export function LawNames({ step }: { step: Step }) {
  const laws = new Map(step.obligations.flatMap(({ facts }) => facts.map(({ name, why }) => [name, why] as const)));
  if (laws.size === 0) return null;
  return (
    <p class="law-names">
      By the {laws.size === 1 ? "law" : "laws"}
      {[...laws].map(([name, why]) => (
        <code key={name} title={why}>
          {name}
        </code>
      ))}
    </p>
  );
}
