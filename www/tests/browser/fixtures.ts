// Every test of the page runs on the built site, from a sub-folder of a static host. Each fails if the page throws,
// breaks its Content-Security-Policy, asks another host for anything, or asks its own for a file that is not there.

import { readFile } from "node:fs/promises";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import type { Verdict } from "../../src/engine/generated.ts";
import { host } from "../../tooling/static-host.js";

export const PET = "CREATE TABLE pet (id int PRIMARY KEY, kind text NOT NULL, age int);";

/** An unknown function can be neither proved harmless nor shown to matter. */
export const UNDECIDED = { schema: PET, q1: "SELECT mystery(age) FROM pet", q2: "SELECT mystery(age + 1) FROM pet" };

export class Playground {
  readonly page: Page;
  readonly url: string;

  constructor(page: Page, url: string) {
    this.page = page;
    this.url = url;
  }

  async open(link: string | Record<string, string> = ""): Promise<void> {
    await this.page.goto(this.url + (typeof link === "string" ? link : `#${new URLSearchParams(link)}`));
  }

  editor(label: string): Locator {
    return this.page.getByRole("textbox", { name: label, exact: true });
  }

  async write(label: string, text: string): Promise<void> {
    await this.editor(label).click();
    await this.page.keyboard.press("ControlOrMeta+A");
    await (text === "" ? this.page.keyboard.press("Delete") : this.page.keyboard.insertText(text));
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  get verdict(): Locator {
    return this.page.getByRole("region", { name: "Verdict" });
  }

  async says(verdict: Verdict): Promise<void> {
    await expect(this.page.locator("[data-verdict]")).toHaveAttribute("data-verdict", verdict);
  }

  async shareLink(): Promise<string> {
    await this.button("Share").click();
    const link = await this.page.getByLabel("Link", { exact: true }).inputValue();
    await this.page.keyboard.press("Escape");
    return link;
  }

  /** The text of the file that the button saves. */
  async save(button: string): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button(button).click()]);
    return readFile(await download.path(), "utf8");
  }
}

export const test = base.extend<{ site: Awaited<ReturnType<typeof host>>; app: Playground }>({
  site: async ({ browserName: _ }, use) => {
    const site = await host("dist");
    await use(site);
    site.close();
    expect(site.missing).toEqual([]);
  },
  app: async ({ page, context, site }, use) => {
    const faults: string[] = [];
    const { origin } = new URL(site.url);
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("console", (message) => {
      if (/Content.Security.Policy/i.test(message.text())) faults.push(message.text());
    });
    context.on("request", (request) => {
      if (new URL(request.url()).origin !== origin) faults.push(`asked for ${request.url()}`);
    });
    await use(new Playground(page, site.url));
    expect(faults).toEqual([]);
  },
});

export { expect };
