import { VIEWS, type View } from "../state/link.ts";
import { view } from "../state/session.ts";
import { toggleTheme } from "../state/theme.ts";
import { IconButton } from "../ui/IconButton.tsx";
import { Brand } from "./Brand.tsx";
import { Share } from "./Share.tsx";

const NAMES: Record<View, string> = {
  playground: "Playground",
  lessons: "Lessons",
  gallery: "Gallery",
  workload: "Workload",
};

export function Header() {
  return (
    <header class="masthead">
      <Brand />
      <nav aria-label="Views">
        {VIEWS.map((name) => (
          <a key={name} href={`#view=${name}`} aria-current={name === view.value ? "page" : undefined}>
            {NAMES[name]}
          </a>
        ))}
      </nav>
      <div class="actions">
        <IconButton icon="theme" label="Switch between light and dark" onClick={toggleTheme} />
        {view.value === "playground" && <Share />}
      </div>
    </header>
  );
}
