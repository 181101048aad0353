import { expect, PET, test, UNDECIDED } from "./fixtures.ts";

test("the verdict follows the typing", async ({ app, page }) => {
  await app.open({ schema: PET, q1: "SELECT id FROM pet WHERE age > 1", q2: "SELECT id FROM pet WHERE age >= 2" });
  await app.says("equivalent");
  await app.editor("Query 2").click();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("0");
  await app.says("different");
  await page.keyboard.type(" OR age BETWEEN 2 AND 19");
  await app.says("equivalent");
});

test("typing replaces a selection that the editor has not heard of yet", async ({ app }) => {
  await app.open({ schema: PET, q1: "SELECT id FROM pet", q2: "SELECT age FROM pet" });
  await app.says("different");
  await app.editor("Query 2").evaluate((editor, data) => {
    getSelection()?.selectAllChildren(editor);
    editor.dispatchEvent(new InputEvent("beforeinput", { inputType: "insertText", data, cancelable: true }));
  }, "SELECT pet.id FROM pet");
  await expect(app.editor("Query 2")).toHaveText("SELECT pet.id FROM pet");
  await app.says("equivalent");
});

test("a new check cancels one that would never end", async ({ app, page }) => {
  await app.open();
  await app.says("equivalent");
  const [stuck] = page.workers();
  await stuck?.evaluate(() => {
    self.onmessage = () => {
      for (;;);
    };
  });
  await app.write("Query 2", "SELECT item, 1 FROM sale");
  await expect(app.verdict).toHaveAttribute("aria-busy", "true");
  await page.waitForTimeout(500);
  await app.write("Query 2", "SELECT item, 2 FROM sale");
  await app.says("different");
  await expect.poll(() => page.workers()).not.toContain(stuck);
});

test("a worker that dies in the middle of a check is replaced", async ({ app, page }) => {
  await app.open();
  await expect(page.locator("[data-semantics=ordered] .badge")).not.toHaveText("Checking");
  const [doomed] = page.workers();
  await doomed?.evaluate(() => {
    self.onmessage = () => self.close();
  });
  await app.write("Query 2", "SELECT item, 1 FROM sale");
  await app.says("different");
  await expect.poll(() => page.workers()).not.toContain(doomed);
});

test("a crash is reported, and the next try has a new worker", async ({ app, page }) => {
  await app.open();
  await expect(page.locator("[data-semantics=ordered] .badge")).not.toHaveText("Checking");
  await page.workers()[0]?.evaluate(() => {
    self.onmessage = () => self.postMessage({ kind: "crashed", message: "RuntimeError: unreachable" });
  });
  await app.write("Query 2", "SELECT item, 1 FROM sale");
  await app.says("unknown");
  await expect(app.verdict).toContainText("stopped unexpectedly");
  await app.button("Try again").click();
  await app.says("different");
});

test("tables and columns are completed from the schema", async ({ app, page }) => {
  await app.open({ schema: PET, q1: "SELECT kind FROM pet", q2: "SELECT 1" });
  await app.says("different");
  await app.write("Query 2", "SELECT 1 FROM ");
  await page.keyboard.type("pe");
  await expect(page.getByRole("option", { name: "pet", exact: true })).toBeVisible();
  await app.write("Query 2", " FROM pet");
  await page.keyboard.press("Home");
  await page.keyboard.press("Home");
  await page.keyboard.type("SELECT kin");
  await page.getByRole("option", { name: /^kind/ }).click();
  await app.says("equivalent");
});

test("an error is underlined in its place, past characters of two units", async ({ app }) => {
  await app.open({ schema: PET, q1: "SELECT id FROM pet", q2: "SELECT id\r\nFROM pet WHERE '🐈🐈' = knid" });
  await app.says("error");
  await expect(app.editor("Query 2").locator(".cm-lintRange-error")).toHaveText("knid");
  await expect(app.verdict).toContainText("Query 2 has an error");
  await expect(app.verdict).toContainText("kind");
});

test("an unknown can be searched harder", async ({ app, page }) => {
  await app.open(UNDECIDED);
  await app.says("unknown");
  const tried = async () => JSON.parse(await app.save("Save the report as JSON")).search.databases;
  const before = await tried();
  await app.button("Search harder").click();
  await app.says("unknown");
  expect(await tried()).toBeGreaterThan(before);
  await expect(page.locator(".step[data-holds=false]")).toBeVisible();
});

test("the dialect changes what the SQL means", async ({ app, page }) => {
  await app.open({ schema: PET, q1: "SELECT EXPR$0 FROM (SELECT age + 1 FROM pet) t", q2: "SELECT 1 + age FROM pet" });
  await app.says("error");
  await page.getByLabel("Dialect").selectOption("calcite");
  await app.says("equivalent");
});

test("the bag and the set verdict stand side by side", async ({ app, page }) => {
  await app.open("#example=same-set-other-bag");
  await app.says("different");
  await expect(page.locator("[data-semantics=bag] .badge")).toHaveText("Different");
  await expect(page.locator("[data-semantics=set] .badge")).toHaveText("Equivalent");
  await expect(page.locator("[data-lone=true]")).toHaveCount(1);
  await page.getByRole("radio", { name: "As sets" }).check();
  await app.says("equivalent");
  await expect(page.locator("[data-semantics=bag] .badge")).toHaveText("Different");
  await expect(page.locator(".step").first()).toBeVisible();
});

test("a missing schema is drafted, and the draft can be edited", async ({ app }) => {
  await app.open({ q1: "SELECT DISTINCT id FROM pet", q2: "SELECT id FROM pet" });
  await app.says("different");
  await expect(app.editor("Schema")).toContainText(/CREATE TABLE pet\s*\(\s*id/);
  await app.write("Schema", "CREATE TABLE pet (id int PRIMARY KEY)");
  await app.says("equivalent");
});

test("work survives a reload", async ({ app, page }) => {
  await app.open({ schema: PET, q1: "SELECT id FROM pet", q2: "SELECT id FROM pet" });
  await app.write("Query 2", "SELECT age FROM pet");
  await page.reload();
  await expect(app.editor("Query 2")).toHaveText("SELECT age FROM pet");
  await app.says("different");
});

for (const saved of ['{"schema": "CREATE', '{"schema": 1, "q1": [], "q2": null}', "[[]]"]) {
  test(`saved state of ${saved} does not lock the page`, async ({ app, page }) => {
    await page.addInitScript((broken) => {
      for (const name of ["work", "edited", "shelf", "workload", "lessons", "theme"]) {
        localStorage.setItem(`bagproof.${name}`, broken);
      }
    }, saved);
    await app.open();
    await app.says("equivalent");
  });
}

test("a browser that keeps nothing says so, and goes on", async ({ app, page }) => {
  await page.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await app.open();
  await app.write("Query 2", "SELECT item, 1 FROM sale");
  await app.says("different");
  await expect(page.getByText("will not survive a reload")).toBeVisible();
});

test("a module that arrives cut short is reported, and fetched again on request", async ({ app, page }) => {
  await page.route("**/*.xz", async (route) =>
    route.fulfill({ body: (await (await route.fetch()).body()).subarray(0, 99_999) }),
  );
  await page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "serviceWorker"));
  await app.open();
  await expect(app.verdict).toContainText("could not be loaded");
  await page.unrouteAll({ behavior: "wait" });
  await app.button("Try again").click();
  await app.says("equivalent");
});

for (const [query, limit] of [
  [`SELECT ${"(".repeat(100_000)}1`, "levels of nesting"],
  [`SELECT 1 ${"-- and so on\n".repeat(1_600_000)}`, "bytes in a query"],
] as const) {
  test(`a query past the limit on ${limit} is refused by name`, async ({ app, page }) => {
    await app.open();
    const file = { name: "query.sql", mimeType: "text/plain", buffer: Buffer.from(query) };
    await page.locator(".pane.q2 input[type=file]").setInputFiles(file);
    await app.says("error");
    await expect(app.verdict).toContainText(limit);
  });
}

test("a dump can be pasted, and curly quotes are named as the fault", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open({ schema: "CREATE TABLE t (a int)", q1: "SELECT DISTINCT id FROM pet", q2: "SELECT id FROM pet" });
  await app.says("error");
  const dump = `SET client_encoding = 'UTF8';\r\nCREATE\u00a0TABLE public.pet (id integer NOT NULL, kind text);\r
    COPY public.pet (id, kind) FROM stdin;\r\n1\tit's a cat\r\n\\.\r
    ALTER TABLE ONLY public.pet ADD CONSTRAINT pet_pkey PRIMARY KEY (id);`;
  await page.evaluate((text) => navigator.clipboard.writeText(text), dump);
  await app.editor("Schema").click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.press("ControlOrMeta+V");
  await app.says("equivalent");
  await app.write("Query 2", "SELECT id FROM pet WHERE kind = ‘cat’");
  await expect(app.verdict).toContainText(/curly/i);
});

const ACCENTED = "CREATE TABLE café (prix int NOT NULL);\r\n";
const ENCODINGS = {
  "UTF-8 with a byte-order mark": Buffer.from(`\ufeff${ACCENTED}`),
  "UTF-16": Buffer.from(`\ufeff${ACCENTED}`, "utf16le"),
  "Windows-1252": Buffer.from(ACCENTED, "latin1"),
};
const CAFE = { schema: PET, q1: "SELECT prix FROM café", q2: "SELECT prix FROM café WHERE prix = prix" };

for (const [encoding, buffer] of Object.entries(ENCODINGS)) {
  test(`a schema in ${encoding} opens from the picker`, async ({ app, page }) => {
    await app.open(CAFE);
    await app.says("error");
    const [picker] = await Promise.all([page.waitForEvent("filechooser"), app.button("Open a file as Schema").click()]);
    await picker.setFiles({ name: "dump.sql", mimeType: "text/plain", buffer });
    await app.says("equivalent");
  });
}

test("a file can be dropped on an editor", async ({ app, page }) => {
  await app.open(CAFE);
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "dump.sql"));
      return transfer;
    },
    [...ENCODINGS["UTF-16"]],
  );
  await app.editor("Schema").dispatchEvent("drop", { dataTransfer });
  await app.says("equivalent");
  await expect(app.editor("Schema")).toHaveText(ACCENTED.trim());
});
