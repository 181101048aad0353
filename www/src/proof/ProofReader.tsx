import { computed } from "@preact/signals";
import { useCallback, useEffect, useMemo } from "preact/hooks";
import type { Place, Proof, Tree } from "../engine/generated.ts";
import { spotlight } from "../state/checks.ts";
import { adjust, work } from "../state/session.ts";
import { INPUT_NAMES } from "../ui/words.ts";
import { type Frame, framesOf, placesOf } from "./frames.ts";
import type { Side } from "./layout.ts";
import { Overview } from "./Overview.tsx";
import { Plan } from "./Plan.tsx";
import { RewriteCard } from "./RewriteCard.tsx";
import { StepCard } from "./StepCard.tsx";
import { StepDetails } from "./StepDetails.tsx";
import { Stepper } from "./Stepper.tsx";
import { TreePair } from "./TreePair.tsx";
import type { Match } from "./ties.ts";

const wantedStep = computed(() => work.value.step);

/** The overview joins every pair of nodes; a step, those that are compared so far. */
function matchesOf(frame: Frame, { steps }: Proof): Match[] {
  if (frame.kind === "rewrite") return [];
  const reached = frame.kind === "step" ? steps.slice(0, frame.number) : steps;
  return reached.map((step, index) => ({
    number: index + 1,
    step,
    current: frame.kind === "overview" || step === frame.step,
  }));
}

export function ProofReader({ proof, proved }: { proof: Proof; proved: boolean }) {
  const frames = useMemo(() => framesOf(proof), [proof]);
  const index = Math.min(wantedStep.value, frames.length - 1);
  const frame = frames[index] ?? { kind: "overview" };
  const go = (step: number) => adjust({ step: Math.min(Math.max(step, 0), frames.length - 1), tab: "proof" });

  const places = useMemo(() => placesOf(frame, proof), [frame, proof]);
  const point = useCallback(
    (place: Place | undefined) => {
      spotlight.value = place ? [place] : places;
    },
    [places],
  );
  useEffect(() => {
    point(undefined);
    return () => {
      spotlight.value = [];
    };
  }, [point]);

  const emphasised = useCallback(
    (side: Side, node: Tree) =>
      frame.kind === "rewrite" ? node.changed : frame.kind === "step" && frame.step.nodes[side].includes(node.id),
    [frame],
  );
  const drawn = useMemo(() => {
    if (frame.kind !== "rewrite") {
      return { trees: proof.trees, headings: [INPUT_NAMES.q1, INPUT_NAMES.q2], inputs: ["q1", "q2"] } as const;
    }
    const { before, after, query } = frame.rewrite;
    return { trees: [before, after], headings: ["Before", "After"], inputs: [query, query] } as const;
  }, [frame, proof]);

  return (
    <div class="proof" data-frame={frame.kind}>
      <Stepper frames={frames} index={index} onGo={go} />
      {frame.kind === "overview" && <Plan proof={proof} proved={proved} onGo={go} />}
      {frame.kind === "step" && <StepCard step={frame.step} number={frame.number} />}
      {frame.kind === "rewrite" && <RewriteCard rewrite={frame.rewrite} />}
      {/* Folds and zoom belong to one pair of trees, hence the key. */}
      <TreePair
        key={drawn.trees}
        {...drawn}
        matches={matchesOf(frame, proof)}
        emphasised={emphasised}
        onPoint={point}
      />
      {frame.kind === "overview" && <Overview proof={proof} onGo={go} />}
      {frame.kind === "step" && <StepDetails step={frame.step} />}
    </div>
  );
}
