import { Badge } from "../ui/Badge.tsx";
import { Card } from "./Card.tsx";
import { LESSONS } from "./lessons.ts";
import { finished } from "./progress.ts";

export function LessonList() {
  return (
    <div class="catalogue">
      <h2>When are two queries the same?</h2>
      <p>Each lesson is a live pair of queries, a few sentences, and one thing to try. All you need is basic SQL.</p>
      <ol class="cards">
        {LESSONS.map((lesson, index) => (
          <Card key={lesson.id} href={`#lesson=${lesson.id}`} pair={lesson}>
            <span class="step-number">{index + 1}</span>
            {finished.value.includes(lesson.id) && <Badge verdict="equivalent" text="Done" />}
          </Card>
        ))}
      </ol>
    </div>
  );
}
