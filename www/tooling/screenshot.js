// Takes the README's picture of the built page: npm run screenshot

import { chromium } from "@playwright/test";
import { launchOptions } from "./chromium.js";
import { host } from "./static-host.js";

const site = await host("dist");
const browser = await chromium.launch(launchOptions);
const page = await browser.newPage({ viewport: { width: 1400, height: 1170 } });
await page.goto(site.url);
await page.locator("[data-semantics=ordered] .badge:not(.waiting)").waitFor();
await page.screenshot({ path: "../docs/screenshot.png" });
await browser.close();
site.close();
