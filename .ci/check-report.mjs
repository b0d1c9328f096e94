// Usage: node check-report.mjs REPORT.html... Checks each report's search, charts and layout on a phone, and that no script fails.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
try {
  for (const path of process.argv.slice(2)) {
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
    const problems = [];
    page.on("pageerror", error => problems.push(error.message));
    page.on("console", message => message.type() === "error" && problems.push(message.text()));
    page.on("request", request => request.isNavigationRequest() || problems.push(`It asked for ${request.url()}`));
    await page.goto(pathToFileURL(path).href);

    await checkSearch(page);
    await checkCharts(page);
    await checkPhone(page);
    assert.deepEqual(problems, []);
    console.log(`${path}: search, charts and a phone's width are fine`);
  }
} finally {
  await browser.close();
}

async function checkSearch(page) {
  const names = () => page.locator("#rows td:nth-child(2)").allTextContents();
  if (await page.isVisible("#more")) await page.click("#more");
  const all = await names();
  assert.equal(await page.textContent("#shown"), `Showing ${all.length} of ${all.length}.`);
  await page.fill("#search", all.at(-1).toUpperCase());
  assert.deepEqual(await names(), all.filter(name => name.toLowerCase().includes(all.at(-1).toLowerCase())));
  await page.fill("#search", "no such feature");
  assert.deepEqual(await names(), []);
  await page.fill("#search", "");
}

async function checkCharts(page) {
  await page.$$eval("details", all => all.forEach(details => (details.open = true)));
  const charts = await page.$$eval("svg", all =>
    all.map(svg => ({
      name: svg.getAttribute("aria-label"),
      height: svg.getBoundingClientRect().height,
      marks: svg.querySelectorAll("polyline, ellipse, rect, image").length,
      hasNaN: svg.innerHTML.includes("NaN"),
    })),
  );
  assert.equal(charts.filter(chart => chart.name.startsWith("Effect of")).length, await page.locator("#rows .selected").count());
  assert.deepEqual(charts.filter(chart => chart.height < 50 || chart.marks < 4 || chart.hasNaN), []);
}

// Wide charts and tables scroll inside their section. The page itself and the effect charts must fit.
async function checkPhone(page) {
  await page.setViewportSize({ width: 360, height: 740 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const edges = await page.$$eval("figure svg", all => all.map(svg => svg.getBoundingClientRect().right));
  assert.deepEqual(edges.filter(edge => edge > 360), []);
}
