import { render } from "preact";
import "./styles/index.css";
import { App } from "./shell/App.tsx";
import { followLink } from "./state/session.ts";

followLink();
addEventListener("hashchange", followLink);

// A file dropped beside an editor would otherwise replace the page.
for (const type of ["dragover", "drop"] as const) {
  addEventListener(type, (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
}

render(<App />, document.getElementById("app") ?? document.body);

if (import.meta.env.PROD) {
  // Where service workers are forbidden the page still works, only not offline.
  addEventListener("load", async () => {
    try {
      await navigator.serviceWorker.register("./service-worker.js");
    } catch (error) {
      console.info("bagproof will not work offline here:", error);
    }
  });
}
