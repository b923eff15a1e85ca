// The map in a real browser, with the mouse and with the keyboard.
const fs = require('node:fs');
const axe = require('axe-core');
const { findBrowser, launchBrowser, openMap } = require('./support/browser');
const { shop } = require('./support/fixtures');
const { Sandbox, until } = require('./support/sandbox');

const ODD = '</script><img src=x id=odd><!--';
const browserTest = findBrowser() ? test : test.skip;
let browser, origin, repo, file;

beforeAll(async () => {
  const files = shop();
  files['common/sparo-profiles/web.json'].description = ODD;
  origin = new Sandbox().origin({
    ...files,
    'apps/api/src/index.js': "require('../../../kit/helper');\n",
    'kit/helper.js': '',
    [`docs/<b id=odd>/a.md`]: '',
    'common/sparo-profiles/broken.json': '{',
  });
  repo = origin.clone('--profile', 'web');
  file = repo.json('map').file;
  if (findBrowser()) browser = await launchBrowser();
});
afterAll(() => browser?.close());

const tile = (page, name) => page.locator(`.tile[title^="${name}:"]`);
const textOf = (page, selector) => page.locator(selector).innerText();
const figuresOf = async (page) => [
  ...(await Promise.all(['#projects', '#files'].map(async (id) => Number(await textOf(page, id))))),
  await page.locator('#lower-bound').count(),
];
const planned = (...flags) => {
  const { projects, filesOnDisk } = origin.json('plan', ...flags);
  return [projects.length, filesOnDisk];
};

browserTest('it shows each state and its reason, keeps names as text, and loads nothing', async () => {
  const page = await openMap(browser, file);
  expect(
    await Promise.all(
      ['@shop/web', '@shop/api', 'docs/videos'].map((name) =>
        page.locator(`.tile[title^="${name}"]`).first().getAttribute('title'),
      ),
    ),
  ).toEqual(['@shop/web: 3 files, whole', '@shop/api: 2 files, skeleton', 'docs/videos: 1 file, absent']);
  await tile(page, '@shop/util').click();
  expect(await textOf(page, '#details')).toMatch(
    /profile web[^]*@shop\/util, which @shop\/ui depends on[^]*Needed by 2[^]*@shop\/api/,
  );
  await page.locator('#details').getByText('@shop/api').click();
  expect(await textOf(page, '#details')).toMatch(/Why it is not here\s+no selector reaches[^]*Needs 1\s+@shop\/util/);
  expect(await textOf(page, '#costs')).toMatch(/@shop\/ui\s+2 files\s+needed by @shop\/web/);
  expect([await textOf(page, 'main'), await page.locator('#odd').count()]).toEqual([expect.stringContaining(ODD), 0]);
  expect([page.faults, repo.status()]).toEqual([[], '']);
});

browserTest("ticks give plan's figures and a command that works, or say that they are a lower bound", async () => {
  const exact = planned('--profile', 'web', '--to', 'api');
  const [whole, partial] = [
    await openMap(browser, origin.json('map', '--profile', 'web').file),
    await openMap(browser, file),
  ];
  expect(await figuresOf(partial)).toEqual([...planned('--profile', 'web'), 0]);
  for (const page of [whole, partial]) {
    await page.getByRole('searchbox').fill('API');
    await page.getByLabel('Add @shop/api to the selection').check();
  }
  // Only the source of api, which the partial clone has not fetched, tells of the helper.
  expect([await figuresOf(whole), await figuresOf(partial)]).toEqual([
    [...exact, 0],
    [exact[0], exact[1] - 1, 1],
  ]);
  const copy = repo
    .copy()
    .refreshed()
    .write({ '.sparse/profiles/new.json': await textOf(whole, '#profile') });
  expect(copy.json('plan', '--profile', 'new').filesOnDisk).toBe(exact[1]);
  copy.must('sh', ['-c', await textOf(whole, '#command')]);
  expect(copy.json('status').filesOnDisk).toBe(exact[1]);
});

browserTest('the keyboard searches, moves, ticks and zooms', async () => {
  const page = await openMap(browser, file);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const focused = () => page.locator(':focus').getAttribute('title');
  await press('/', ...'api', 'Enter', 'Shift+Tab');
  expect(await focused()).toMatch(/^@shop\/api/);
  await press('Space');
  expect(await textOf(page, '#command')).toBe('monosparse checkout --profile web --to @shop/api');
  await press('Enter');
  const first = await focused();
  await press('ArrowRight', 'ArrowDown');
  expect([await textOf(page, '[aria-current]'), (await focused()) === first]).toEqual(['api', false]);
  await press('Escape');
  expect(await textOf(page, '[aria-current]')).toBe('apps');
});

browserTest.each(['light', 'dark'])('axe finds nothing in the %s scheme', async (colorScheme) => {
  const page = await openMap(browser, file, { colorScheme });
  await page.getByRole('searchbox').fill('u');
  await tile(page, '@shop/util').click();
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate('axe.run()');
  expect(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
  expect(passes.map(({ id }) => id)).toContain('color-contrast');
});

test('in a clone with no files it needs no more than plan has fetched', () => {
  const empty = origin.gitClone('--filter=blob:none', '--no-checkout');
  const { filesOnDisk } = empty.json('plan', '--to', 'web');
  expect(origin.offline(() => empty.json('map', '--to', 'web'))).toMatchObject({ filesOnDisk, projectsInWorkspace: 5 });
  expect(empty.files()).toEqual([]);
});

test('--open hands the file to the browser, and --out replaces only a map', async () => {
  const place = origin.box
    .fresh()
    .write({ browser: '#!/bin/sh\necho "$1" > "$0.tmp"; mv "$0.tmp" "$0.opened"\n', 'mine.html': 'mine' });
  fs.chmodSync(place.path('browser'), 0o755);
  repo.cli('map', '--out', place.path('map.html'));
  repo.must('monosparse', ['map', '--open', '--out', place.path('map.html')], { BROWSER: place.path('browser') });
  await until(() => place.has('browser.opened'));
  expect(place.read('browser.opened').trim()).toBe(place.path('map.html'));
  expect([repo.attempt('map', '--out', place.path('mine.html')).code, place.read('mine.html')]).toEqual([3, 'mine']);
});
