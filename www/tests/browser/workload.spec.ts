import { expect, PET, test } from "./fixtures.ts";

test("a workload is sorted into classes and marked against the reference", async ({ app, page }) => {
  await app.open("#view=workload");
  await expect(page.locator(".tally .badge")).toHaveText(["3 right", "4 wrong", "1 invalid"]);
  await expect(page.locator(".group-title")).toHaveText([
    /Class 1 3 equivalent queries/,
    /Class 2 3 equivalent queries/,
    /In no class 1 query/,
    /Not read 1 query/,
  ]);

  await page.getByText("Not read").click();
  await expect(page.locator("details .member")).toContainText("did you mean title");
  await page.getByText("In no class").click();
  await page.getByText("Counterexample", { exact: true }).click();
  await expect(page.getByRole("region", { name: "Table loan" })).toContainText("14");
  await app.button("Open beside the reference").first().click();
  await app.says("different");
  await expect(app.editor("Query 2")).toContainText("days >= 14");
});

test("a file for each student is named, and any two open in the playground", async ({ app, page }) => {
  await app.open("#view=workload");
  await app.write("Schema", PET);
  await app.write("Reference", "");
  const [picker] = await Promise.all([page.waitForEvent("filechooser"), app.button("Open a file as Queries").click()]);
  await picker.setFiles([
    { name: "s1.sql", mimeType: "text/plain", buffer: Buffer.from("SELECT id FROM pet WHERE age > 1 -- done;") },
    {
      name: "s2.sql",
      mimeType: "text/plain",
      buffer: Buffer.from("\ufeffselect id from pet where 2 <= age;", "utf16le"),
    },
    { name: "s3.sql", mimeType: "text/plain", buffer: Buffer.from("SELECT id FROM pet") },
  ]);
  await expect(page.locator(".group-title")).toHaveText([/Class 1 2 equivalent queries$/, /In no class 1 query$/]);
  await page.getByText("Class 1", { exact: true }).click();
  await page.getByRole("checkbox", { name: "s1.sql" }).check();
  await page.getByRole("checkbox", { name: "s2.sql" }).check();
  await app.button("Open both in the playground").click();
  await app.says("equivalent");
  await expect(app.editor("Query 2")).toContainText("2 <= age");
  await page.goBack();
  await expect(page.getByText("Class 1", { exact: true })).toBeVisible();
});

test("a bad schema or reference is explained", async ({ app, page }) => {
  await app.open("#view=workload");
  await app.write("Reference", "SELECT nothing FROM book");
  await expect(page.getByRole("alert")).toContainText("The reference has an error");
  await app.write("Schema", "CREATE TABLE book (id int, id int)");
  await expect(page.getByRole("alert")).toContainText("line 1");
});
