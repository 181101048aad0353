import type { FunctionComponent } from "preact";
import { Gallery } from "../learn/Gallery.tsx";
import { LessonList } from "../learn/LessonList.tsx";
import { Playground } from "../playground/Playground.tsx";
import type { View } from "../state/link.ts";
import { view } from "../state/session.ts";
import { embedded } from "../state/storage.ts";
import { Guard } from "../ui/Guard.tsx";
import { Workload } from "../workload/Workload.tsx";
import { EmbedBar } from "./EmbedBar.tsx";
import { Header } from "./Header.tsx";
import { Notices } from "./Notices.tsx";

const PAGES: Record<View, FunctionComponent> = {
  playground: Playground,
  lessons: LessonList,
  gallery: Gallery,
  workload: Workload,
};

export function App() {
  const Page = PAGES[view.value];
  return (
    <div class="app" data-embedded={embedded}>
      {embedded ? <EmbedBar /> : <Header />}
      <main>
        <Notices />
        <Guard key={view.value}>
          <Page />
        </Guard>
      </main>
    </div>
  );
}
