import { EXAMPLES } from "../../src/learn/examples.ts";
import { LESSONS } from "../../src/learn/lessons.ts";
import { expect, test } from "./fixtures.ts";

test("every lesson has its verdict, and its solution does its task", async ({ app, page }) => {
  await app.open("#view=lessons");
  await page.getByRole("link", { name: LESSONS[0]?.title }).click();
  const card = page.getByRole("region", { name: "Lesson" });
  for (const { title, verdict, solution } of LESSONS) {
    await test.step(title, async () => {
      await expect(card.getByRole("heading", { level: 2 })).toContainText(title);
      await app.says(verdict);
      await expect(card.getByRole("status")).toBeEmpty();
      await app.button("Show a solution").click();
      await app.says(solution.verdict);
      await expect(card.getByRole("status")).toHaveText("Done");
      await card.getByRole("link").click();
    });
  }
  await page.getByRole("link", { name: "Lessons" }).click();
  await expect(page.getByText("Done")).toHaveCount(LESSONS.length);
});

test("a student's own mend counts, and a copy of the other query does not", async ({ app, page }) => {
  await app.open("#lesson=null-logic");
  const done = page.getByRole("region", { name: "Lesson" }).getByRole("status");
  await app.write("Query 2", "SELECT id\nFROM pet");
  await app.says("equivalent");
  await expect(done).toBeEmpty();
  await app.write("Query 2", "SELECT id FROM pet WHERE COALESCE(age, 0) < 5 OR age >= 5");
  await expect(done).toHaveText("Done");
});

test("every example in the gallery has its verdict, with evidence", async ({ app, page }) => {
  await app.open("#view=gallery");
  for (const { title, verdict } of EXAMPLES) {
    await test.step(title, async () => {
      await page.getByRole("link", { name: title }).click();
      await app.says(verdict);
      await expect(page.locator(verdict === "equivalent" ? ".node" : "[data-lone=true]").first()).toBeVisible();
      await page.goBack();
    });
  }
});
