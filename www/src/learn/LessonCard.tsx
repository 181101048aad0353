import { adjust, edit, open } from "../state/session.ts";
import { Badge } from "../ui/Badge.tsx";
import { Icon } from "../ui/Icon.tsx";
import { IconButton } from "../ui/IconButton.tsx";
import { Prose } from "../ui/Prose.tsx";
import { LESSONS } from "./lessons.ts";
import { type Lesson, workOf } from "./pair.ts";
import { solved } from "./progress.ts";

export function LessonCard({ lesson }: { lesson: Lesson }) {
  const index = LESSONS.indexOf(lesson);
  const next = LESSONS[index + 1];
  const restart = () => open({ ...workOf(lesson), lesson: lesson.id });
  const solve = () => {
    const { verdict: _, ...texts } = lesson.solution;
    restart();
    edit(texts);
  };
  return (
    <section class="lesson" aria-label="Lesson">
      <div>
        <h2>
          <small>
            Lesson {index + 1} of {LESSONS.length}
          </small>{" "}
          {lesson.title}
        </h2>
        <p>
          <Prose text={lesson.text} />
        </p>
      </div>
      <div class="task">
        <h3>
          Try it <span role="status">{solved.value && <Badge verdict="equivalent" text="Done" />}</span>
        </h3>
        <p>
          <Prose text={lesson.task} />
        </p>
        <div class="actions">
          <button type="button" class="button quiet" onClick={solve}>
            Show a solution
          </button>
          <button type="button" class="button quiet" onClick={restart}>
            Start again
          </button>
          <a class={`button ${solved.value ? "primary" : ""}`} href={next ? `#lesson=${next.id}` : "#view=gallery"}>
            {next ? "Next lesson" : "On to the gallery"}
            <Icon name="right" />
          </a>
        </div>
      </div>
      <IconButton icon="close" label="Close the lesson" onClick={() => adjust({ lesson: null })} />
    </section>
  );
}
