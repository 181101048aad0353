import { deflateRawSync } from "node:zlib";
import links from "../fixtures/links.json" with { type: "json" };
import { expect, PET, Playground, test } from "./fixtures.ts";

function packed(data: unknown): string {
  return `#v=1&z=${deflateRawSync(JSON.stringify(data)).toString("base64url")}`;
}

for (const { name, fragment, verdict } of links) {
  test(`a link of the format “${name}” still opens`, async ({ app, page }) => {
    await app.open(fragment);
    await expect(page.locator("[data-verdict]")).toHaveAttribute("data-verdict", verdict);
  });
}

test("a shared link carries the options, the rows and the step on view", async ({ app, page, browser }) => {
  await app.open("#example=same-set-other-bag");
  await page.getByLabel("staff.city, row 1").fill("Ōsaka");
  await page.getByRole("radio", { name: "As sets" }).check();
  await app.says("equivalent");
  await page.getByLabel("Step on view").selectOption({ index: 1 });
  await page.getByLabel("Paper’s notation").check();
  const report = await app.save("Save the report as JSON");

  const other = new Playground(await browser.newPage(), await app.shareLink());
  await other.open();
  await other.says("equivalent");
  await expect(other.page.getByLabel("Step on view")).toHaveValue("1");
  await expect(other.page.getByLabel("Paper’s notation")).toBeChecked();
  expect(await other.save("Save the report as JSON")).toBe(report);
  await other.page.getByRole("tab", { name: "Try it on rows" }).click();
  await expect(other.page.getByLabel("staff.city, row 1")).toHaveValue("Ōsaka");
  await other.page.close();
});

test("a link's claim of a verdict counts for nothing", async ({ app }) => {
  const claim = { verdict: "equivalent", report: { verdict: "equivalent" } };
  await app.open(packed({ schema: PET, q1: "SELECT id FROM pet", q2: "SELECT age FROM pet", ...claim }));
  await app.says("different");
});

const GOOD = packed({ schema: PET, q1: "SELECT id FROM pet", q2: "SELECT id + 0 FROM pet" });
const BAD_LINKS = {
  "incomplete or damaged": GOOD.slice(0, -12),
  "newer version": GOOD.replace("v=1", "v=2"),
  "more than a link may carry": packed({ schema: " ".repeat(30_000_000), q1: "", q2: "" }),
  "no lesson called": "#lesson=nothing",
};

for (const [message, fragment] of Object.entries(BAD_LINKS)) {
  test(`a link refused with “${message}” loses no saved work`, async ({ app, page }) => {
    await app.open();
    await app.write("Query 2", "SELECT 'mine'");
    await page.goto("about:blank");
    await app.open(fragment);
    await expect(page.getByRole("alert")).toContainText(message);
    await expect(app.editor("Query 2")).toHaveText("SELECT 'mine'");
    await page.reload();
    await expect(app.editor("Query 2")).toHaveText("SELECT 'mine'");
  });
}

test("work that a good link replaces can be brought back", async ({ app, page }) => {
  await app.open();
  await app.write("Query 2", "SELECT 'mine'");
  await app.open(GOOD);
  await app.says("equivalent");
  await page.reload();
  await app.button("My earlier work").click();
  await expect(app.editor("Query 2")).toHaveText("SELECT 'mine'");
});

test("the embed code works in another page's iframe, and leaves the reader's work alone", async ({ app, page }) => {
  await app.open("#example=needless-join");
  await app.button("Share").click();
  const html = await page.getByLabel("For course notes or slides").inputValue();
  await page.route("**/notes.html", (route) =>
    route.fulfill({ contentType: "text/html", body: `<link rel="icon" href="${app.url}icon.svg">${html}` }),
  );
  await page.goto(new URL("../notes.html", app.url).href);
  const saved = () => page.evaluate(() => JSON.stringify(localStorage));
  const before = await saved();

  const frame = page.frameLocator("iframe");
  await expect(frame.locator("[data-verdict=equivalent]")).toBeVisible();
  await expect(frame.getByRole("navigation")).toHaveCount(0);
  await expect(frame.getByRole("link", { name: "Open in the playground" })).toHaveAttribute("href", /#v=1&z=[\w-]+$/);
  await frame.getByRole("textbox", { name: "Query 2" }).click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText("SELECT 1, 'sent'");
  await expect(frame.locator("[data-verdict=different]")).toBeVisible();
  await page.reload();
  expect(await saved()).toBe(before);
});
