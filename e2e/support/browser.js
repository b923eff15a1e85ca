// The system's Chromium, driven by Playwright.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const ELSEWHERE = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

function findBrowser() {
  const places = process.env.PATH.split(path.delimiter).flatMap((folder) =>
    NAMES.map((name) => path.join(folder, name)),
  );
  return (
    process.env.E2E_CHROMIUM ??
    [...places, ...ELSEWHERE, chromium.executablePath()].find((place) => fs.existsSync(place))
  );
}

const launchBrowser = () => chromium.launch({ executablePath: findBrowser() });

/** `page.faults` collects the errors, and each request for anything but the file itself. */
async function openMap(browser, file, options) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  const url = pathToFileURL(file).href;
  page.faults = [];
  page.on('pageerror', (error) => page.faults.push(error.message));
  page.on('console', (message) => page.faults.push(message.text()));
  page.on('request', (request) => request.url() !== url && page.faults.push(request.url()));
  await page.goto(url);
  await page.locator('.tile').first().waitFor();
  return page;
}

module.exports = { findBrowser, launchBrowser, openMap };
