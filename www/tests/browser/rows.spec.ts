import { expect, PET, test } from "./fixtures.ts";

const REPEATS = { schema: PET, q1: "SELECT kind FROM pet", q2: "SELECT DISTINCT kind FROM pet" };

test("a counterexample shows its rows, both results, the pairs and the row without a partner", async ({
  app,
  page,
}) => {
  await app.open(REPEATS);
  await app.says("different");
  await expect(app.verdict).toContainText(/Query 1 returns the row .* twice and Query 2 returns it once/);
  const rows = (name: string) => page.getByRole("region", { name }).locator("tbody tr");
  await expect(rows("Table pet")).toHaveCount(2);
  await expect(rows("Result of Query 1")).toHaveText([/1 of 2/, /no partner 2 of 2/]);
  await expect(rows("Result of Query 2")).toHaveText([/1 of 1/]);
  await expect(page.locator(".pairs path")).toHaveCount(1);
});

test("the results follow the edited rows, which must obey the schema", async ({ app, page }) => {
  await app.open(REPEATS);
  await page.getByLabel("pet.kind, row 2").fill("axolotl");
  await expect(page.locator(".summary")).toContainText("Same here");
  await expect(page.locator(".pairs path")).toHaveCount(2);
  await app.says("different");

  await app.button("Add a row to pet").click();
  await expect(page.locator("[data-lone=true]")).toContainText("axolotl");
  await page.getByLabel("pet.kind, row 3").fill("NULL");
  await expect(page.getByRole("alert")).toContainText("row 3 of pet");
  await expect(page.locator(".bijection")).toHaveCount(0);
  await app.button("Delete row 3 of pet").click();
  await expect(page.locator(".summary")).toContainText("Same here");

  await app.button("Back to the counterexample").click();
  await expect(page.locator(".summary")).toContainText("Different here");
});

test("equivalent queries have a sample on which every row has a partner", async ({ app, page }) => {
  await app.open({
    schema: PET,
    q1: "SELECT age FROM pet WHERE age > 2",
    q2: "SELECT age * 1.0 FROM pet WHERE age >= 3",
    tab: "rows",
  });
  await expect(page.locator(".summary")).toContainText("Every row has a partner of its own");
  expect(await page.locator(".pairs path").count()).toBeGreaterThan(0);
});

test("PostgreSQL is fetched on demand, and confirms one counterexample after another", async ({ app, page, site }) => {
  const fetched = () => [...site.sent.keys()].some((file) => /pglite|postgres/.test(file));
  await app.open(REPEATS);
  await expect(page.locator(".summary")).toBeVisible();
  expect(fetched()).toBe(false);
  await app.button("Confirm in PostgreSQL").click();
  await expect(page.locator(".replay .badge")).toHaveText("Confirmed", { timeout: 240_000 });
  await expect(page.getByRole("region", { name: "Query 1 in PostgreSQL" }).locator("tbody tr")).toHaveCount(2);
  expect(fetched()).toBe(true);

  await app.open({
    schema: "SET search_path = ''; CREATE TABLE pet (born date, tame bool); ALTER TABLE pet OWNER TO vet;",
    q1: "SELECT born, tame, ':day' FROM pet WHERE born > :day AND tame",
    q2: "SELECT born, tame, ':day' FROM pet WHERE born >= :day AND tame",
  });
  await expect(page.getByLabel("Parameter")).toBeVisible();
  await app.button("Confirm in PostgreSQL").click();
  await expect(page.locator(".replay .badge")).toHaveText("Confirmed");

  await app.open({
    schema: "CREATE TABLE `toy` (`id` int unsigned NOT NULL, `name` varchar(9), `made` datetime) ENGINE=InnoDB;",
    q1: "SELECT name, made FROM toy WHERE id > 2",
    q2: "SELECT name, made FROM toy WHERE id > 3",
  });
  await expect(page.getByLabel("toy.id, row 1")).toBeVisible();
  await app.button("Confirm in PostgreSQL").click();
  await expect(page.locator(".replay")).toContainText(/Confirmed.*1 table was made from names and types alone/);

  await app.open({ schema: PET, q1: "SELECT IFNULL(age, 0) FROM pet", q2: "SELECT age FROM pet" });
  await expect(page.getByLabel("pet.age, row 1")).toBeVisible();
  await app.button("Confirm in PostgreSQL").click();
  await expect(page.getByRole("alert")).toContainText("PostgreSQL could not run Query 1");
});
