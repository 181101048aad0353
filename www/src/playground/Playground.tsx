import { LessonCard } from "../learn/LessonCard.tsx";
import { lesson } from "../learn/progress.ts";
import { Editors } from "./Editors.tsx";
import { Evidence } from "./Evidence.tsx";
import { VerdictCard } from "./VerdictCard.tsx";

export function Playground() {
  return (
    <>
      {lesson.value && <LessonCard lesson={lesson.value} />}
      <div class="workbench">
        <VerdictCard />
        <Editors />
        <Evidence />
      </div>
    </>
  );
}
