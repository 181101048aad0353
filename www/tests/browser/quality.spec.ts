import { gzipSync } from "node:zlib";
import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { expect, PET, type Playground, test, UNDECIDED } from "./fixtures.ts";

const FIRST_VISIT_BYTES = 1_200_000;

async function kept(page: Page): Promise<void> {
  await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
}

test("a first visit, with all that is kept for use offline, fits the budget", async ({ app, page, site }) => {
  await app.open();
  await app.says("equivalent");
  await kept(page);
  const bytes = [...site.sent.values()].reduce((sum, body) => sum + gzipSync(body).length, 0);
  console.log(`A first visit takes ${Math.round(bytes / 1000)} kB gzipped.`);
  expect(bytes).toBeLessThanOrEqual(FIRST_VISIT_BYTES);
});

test("after one visit the page works with its host gone", async ({ app, page, site }) => {
  await app.open();
  await kept(page);
  site.close();
  await page.goto("about:blank");
  await app.open("#lesson=not-in");
  await app.says("different");
  await page.getByRole("link", { name: "Workload" }).click();
  await expect(page.getByText("Class 1", { exact: true })).toBeVisible();
});

test("the policy allows no inline code and no other host", async ({ page, site }) => {
  await page.goto(site.url);
  const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  expect(policy).toContain("default-src 'none'");
  const sources = policy?.split("; ").flatMap((directive) => directive.split(" ").slice(1));
  expect(new Set(sources)).toEqual(new Set(["'none'", "'self'", "'wasm-unsafe-eval'"]));
  await expect(page.addScriptTag({ content: "document.title = 'ran'" })).rejects.toThrow(/Content Security Policy/);
});

test("the theme follows the system until it is switched, and is then remembered", async ({ app, page }) => {
  const brightness = async () => {
    const colour = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    return Number(colour.match(/\d+/)?.[0]);
  };
  await page.emulateMedia({ colorScheme: "dark" });
  await app.open();
  expect(await brightness()).toBeLessThan(50);
  await app.button("Switch between light and dark").click();
  await page.reload();
  await expect.poll(brightness).toBeGreaterThan(200);
});

/** Each leaves the page at rest in one of its states. */
const STATES: Record<string, (app: Playground) => Promise<unknown>> = {
  proof: async (app) => {
    await app.open();
    await app.says("equivalent");
  },
  step: async (app) => {
    await app.page.getByLabel("Step on view").selectOption({ index: 1 });
    await app.button("Next step (→)").press("End");
  },
  sharing: (app) => app.button("Share").click(),
  lesson: async (app) => {
    await app.page.keyboard.press("Escape");
    await app.open("#lesson=join-fan-out");
    await app.page.locator(".bijection").waitFor();
  },
  unknown: async (app) => {
    await app.open(UNDECIDED);
    await app.says("unknown");
  },
  error: async (app) => {
    await app.open({ schema: PET, q1: "SELECT nothing FROM pet", q2: "SELECT 1" });
    await app.says("error");
  },
  lessons: (app) => app.open("#view=lessons"),
  gallery: (app) => app.open("#view=gallery"),
  workload: async (app) => {
    await app.open("#view=workload");
    await app.page.getByText("1 invalid").waitFor();
    await app.page.getByText("In no class").click();
    await app.page.getByText("Counterexample", { exact: true }).click();
  },
};

for (const [colorScheme, width] of [
  ["light", 1400],
  ["dark", 375],
] as const) {
  test(`${colorScheme} at ${width} px, no view overflows or has a serious accessibility fault`, async ({
    app,
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    for (const [name, reach] of Object.entries(STATES)) {
      await reach(app);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBeLessThanOrEqual(width);
      const { violations } = await new AxeBuilder({ page }).options({ preload: false }).setLegacyMode().analyze();
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      const found = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
      expect.soft(found, name).toEqual([]);
    }
  });
}
