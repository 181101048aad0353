import { expect, PET, test } from "./fixtures.ts";

test("the page opens on a proof with its four QPSRs and its matched nodes on view", async ({ app, page }) => {
  await app.open();
  await app.says("equivalent");
  await expect(page.locator(".step:has(.qpsr) > header .rule")).toHaveText([
    "veri-table",
    "veri-table",
    "veri-spj",
    "veri-agg",
  ]);
  await expect(page.locator(".viewport .heading")).toHaveText(["Query 1", "Query 2"]);
  await expect(page.locator(".node.table")).toHaveCount(4);
  expect(await page.locator(".tie").count()).toBeGreaterThanOrEqual(4);
});

test("the keyboard steps through the rewrites, then the QPSRs, then the final check", async ({ app, page }) => {
  await app.open();
  await app.says("equivalent");
  const frames = await page.getByLabel("Step on view").locator("option").allTextContents();
  expect(frames.map((title) => title.split(" ")[0]).join(" ")).toMatch(/^Overview( Rewrite)+( Step)+$/);

  await page.keyboard.press("ArrowRight");
  await expect(page.locator(".viewport .heading")).toHaveText(["Before", "After"]);
  await expect(page.locator(".node[data-emphasised=true]").first()).toBeVisible();
  for (const _ of frames) await page.keyboard.press("ArrowRight");
  await expect(page.locator(".step > header .rule")).toHaveText("full-equivalence");
  await expect(page.locator(".obligation .badge")).toHaveText("Impossible (unsat)");
  await page.keyboard.press("ArrowLeft");
  await expect(page.locator(".step > header .rule")).toHaveText("veri-agg");
});

test("a node lights up its SQL, under the pointer and under the keyboard", async ({ app, page }) => {
  await app.open();
  await page.locator(".node.table", { hasText: "sale" }).first().hover();
  await expect(app.editor("Query 1").locator(".cm-spotlight")).toHaveText("sale");
  await page.locator(".node.table", { hasText: "shop" }).last().getByRole("button").focus();
  await expect(app.editor("Query 2").locator(".cm-spotlight")).toHaveText("shop");
});

test("a wide tree pans, zooms and folds", async ({ app, page }) => {
  const arms = Array.from({ length: 8 }, (_, age) => `SELECT id + ${age} FROM pet WHERE age = ${age}`);
  await app.open({ schema: PET, q1: arms.join(" UNION ALL "), q2: arms.toReversed().join(" UNION ALL ") });
  await app.says("equivalent");
  const viewport = page.locator(".viewport");
  const measure = (side: "scrollLeft" | "scrollWidth" | "clientWidth") =>
    viewport.evaluate((box, name) => box[name], side);
  await expect(page.getByText("Drag to see the rest")).toBeVisible();

  const [start, box] = [await measure("scrollLeft"), await viewport.boundingBox()];
  await viewport.hover({ position: { x: 400, y: 8 } });
  await page.mouse.down();
  await page.mouse.move((box?.x ?? 0) + 100, (box?.y ?? 0) + 8, { steps: 4 });
  await page.mouse.up();
  expect(await measure("scrollLeft")).toBeGreaterThan(start);

  const width = await measure("scrollWidth");
  await app.button("Zoom in").click();
  await expect.poll(() => measure("scrollWidth")).toBeGreaterThan(width);
  await app.button("Fit to the width").click();
  await expect.poll(() => measure("scrollWidth")).toBe(await measure("clientWidth"));

  const nodes = await page.locator(".node").count();
  await app.button(/^Fold/).first().press("Enter");
  const hidden = Number(await app.button(/^Unfold/).textContent());
  await expect(page.locator(".node")).toHaveCount(nodes - hidden);
  expect(hidden).toBeGreaterThanOrEqual(arms.length);
});

test("formulas use the queries' names, or the paper's notation", async ({ app, page }) => {
  await app.open();
  const join = page.locator(".step", { hasText: "veri-spj" });
  await expect(join).toContainText("sale.shop_id");
  await page.getByLabel("Paper’s notation").check();
  await expect(join).not.toContainText("sale.shop_id");
  await expect(join).toContainText(/v\d/);
});

test("a failed step shows its model, and copies as SMT-LIB", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open("#lesson=cardinal-and-full");
  await page.getByRole("tab", { name: "Proof attempt" }).click();
  const failed = page.locator(".step[data-holds=false]");
  await expect(failed).toContainText("full-equivalence");
  await expect(failed).toContainText("Possible (sat)");
  await expect(failed.locator(".model")).toContainText("pet.age");
  await failed.getByRole("button", { name: "Copy SMT-LIB" }).click();
  await expect(failed).toContainText("Copied");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain("(check-sat)");
});

test("the constraints and assumptions of a proof are listed", async ({ app, page }) => {
  await app.open({
    schema: PET,
    q1: "SELECT DISTINCT id, mystery(age) FROM pet",
    q2: "SELECT id, mystery(age) FROM pet",
  });
  await app.says("equivalent");
  await page.getByRole("tab", { name: "Proof" }).press("ArrowLeft");
  await expect(page.locator(".constraints")).toContainText(/key/i);
  await expect(page.getByRole("tabpanel")).toContainText(/mystery.*always the same/);
});

test("markup in the SQL stays text, on the page and in every export", async ({ app, page }) => {
  const name = "<img src=x onerror=alert(1)>```|";
  const query = `SELECT "${name}" FROM t WHERE "${name}" = '</text><script>alert(1)</script>\u0001'`;
  await app.open({ schema: `CREATE TABLE t ("${name}" text)`, q1: query, q2: `${query} AND 1 = 1` });
  await app.says("equivalent");
  await expect(page.locator(".viewport")).toContainText("<img");
  await expect(page.locator("main img, main script")).toHaveCount(0);

  const svg = await app.save("Save the trees as SVG");
  const parsed = await page.evaluate((text) => {
    const root = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    return {
      tags: [...new Set([...root.querySelectorAll("*")].map(({ tagName }) => tagName))],
      text: root.textContent,
    };
  }, svg);
  expect(parsed.tags.sort()).toEqual(["circle", "g", "path", "rect", "text"]);
  expect(parsed.text).toContain("<img");

  expect(JSON.parse(await app.save("Save the report as JSON")).verdict).toBe("equivalent");

  await app.write("Query 2", `SELECT "${name}" FROM t WHERE false`);
  await app.says("different");
  const markdown = await app.save("Save the report as Markdown");
  expect(markdown).toContain("## Counterexample");
  expect(markdown.replace(/^(`{3,})\w+\n[\s\S]*?\n\1$/gm, "")).not.toMatch(/(?<!\\)[<`]/);
});

test("a proof that rests on laws gives each a sentence, and each sub-query a letter", async ({ app, page }) => {
  await app.open({
    schema: `${PET} CREATE TABLE visit (id int PRIMARY KEY, pet_id int NOT NULL REFERENCES pet)`,
    q1: "SELECT id FROM visit",
    q2: "SELECT v.id FROM visit v WHERE EXISTS (SELECT * FROM pet WHERE pet.id = v.pet_id)",
  });
  await app.says("equivalent");
  await expect(page.locator(".law-names", { hasText: "foreign-key" })).toBeVisible();
  await page.locator(".step", { hasText: "foreign-key" }).getByRole("button").first().click();
  await expect(page.locator(".asked")).toContainText(/A is\s*exists\(select \* from pet where/);
  const law = page.locator(".laws details", { hasText: "foreign-key" });
  await expect(law.locator("summary")).toContainText("has a parent row");
  await law.locator("summary").click();
  await expect(law).toContainText(/Applied to the rows \w+ and pet/);
});

test("a derived table's columns go by its name where the same table is read twice", async ({ app, page }) => {
  const query =
    "SELECT id FROM pet, (SELECT kind AS k, MAX(age) AS top FROM pet GROUP BY kind) m WHERE kind = k AND age = top";
  await app.open({ schema: PET, q1: query, q2: query });
  await expect(page.getByRole("button", { name: /^Select and join/ }).first()).toHaveAccessibleName(
    /pet\.kind = (\w+)\.kind; and pet\.age = \1\.max\(age\)/,
  );
});
