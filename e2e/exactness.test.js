// On random trees, graphs and profiles, Git leaves exactly the files that the design describes, and that `plan` lists.
const fc = require('fast-check');
const { rushFiles } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const folder = fc
  .array(fc.constantFrom('a', 'b', '_', 'a b', '[a]', 'a.b'), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.join('/'));
const few = (arbitrary, maxLength) => fc.array(arbitrary, { maxLength });
const profile = fc.record({
  selections: few(fc.tuple(fc.constantFrom('--to', '--only', '--from', '--impacted-by-except'), fc.nat()), 2),
  includeFolders: few(folder, 2),
  excludeFolders: few(folder, 2),
  includeFiles: fc.oneof({ arbitrary: fc.constant([]), weight: 3 }, { arbitrary: few(fc.nat(), 6), weight: 1 }),
});
const world = fc.record({
  folders: fc.array(folder, { minLength: 8, maxLength: 25 }),
  roots: fc.uniqueArray(folder, { minLength: 1, maxLength: 6 }),
  edges: few(fc.tuple(fc.nat(), fc.nat()), 6),
  profiles: fc.array(profile, { minLength: 3, maxLength: 3 }),
});

const within = (parent, path) => path.startsWith(`${parent}/`);
const parentOf = (path) => path.split('/').slice(0, -1).join('/');

function closure(start, next) {
  const all = new Set(start);
  for (const item of all) next(item).forEach((found) => all.add(found));
  return [...all];
}

/** The design's rules, stated file by file with no cone arithmetic. */
function expectedFiles(files, roots, deps, profiles) {
  const consumers = (index) => roots.flatMap((_, other) => (deps[other].includes(index) ? other : []));
  const needs = (start) => closure(start, (index) => deps[index]);
  const meanings = {
    '--to': (index) => needs([index]),
    '--only': (index) => [index],
    '--from': (index) => needs(closure([index], consumers)),
    '--impacted-by-except': (index) => closure(consumers(index), consumers),
  };
  const ownerOf = (file) =>
    roots.indexOf(roots.filter((root) => within(root, file)).sort((a, b) => b.length - a.length)[0]);
  const allowed = (one, file) => !one.excludeFolders.some((excluded) => within(excluded, file));
  const listed = profiles.flatMap((one) => one.includeFiles.filter((file) => allowed(one, file)));
  const exists = (path) => files.some((file) => within(path, file));
  if (
    profiles.some((one) => one.includeFiles.length) &&
    profiles.every((one) => !one.selections.length && !one.includeFolders.some(exists))
  ) {
    return files.filter((file) => listed.includes(file) || profiles.some((one) => one.file === file));
  }
  const takes = (one, file) =>
    allowed(one, file) &&
    (one.includeFolders.some((included) => within(included, file)) ||
      one.selections.some(([selector, index]) => meanings[selector](index).includes(ownerOf(file))));
  const wanted = files.filter(
    (file) => within('.sparse', file) || roots.includes(parentOf(file)) || profiles.some((one) => takes(one, file)),
  );
  const onTheWay = (file) => parentOf(file) === '' || wanted.some((other) => within(parentOf(file), other));
  // A folder that is asked for is on the way even if all in it is excluded.
  const leadsToWish = (file) =>
    profiles.some((one) =>
      one.includeFolders.some((path) => exists(path) && allowed(one, `${path}/x`) && within(parentOf(file), path)),
    );
  return files.filter((file) => onTheWay(file) || leadsToWish(file) || listed.includes(file));
}

test('the files on disk are exactly the planned ones', () => {
  const box = new Sandbox();
  const property = fc.property(world, ({ folders, roots, edges, profiles: raw }) => {
    const deps = roots.map((_, index) =>
      edges.filter(([from]) => from % roots.length === index).map(([, to]) => to % roots.length),
    );
    const projects = Object.fromEntries(
      roots.map((root, index) => [`p${index}`, { folder: root, deps: deps[index].map((to) => `p${to}`) }]),
    );
    const tree = { ...rushFiles(projects), ...Object.fromEntries(folders.map((path) => [`${path}/file`, path])) };
    const names = Object.keys(tree);
    const profiles = raw.map((one, index) => ({
      ...one,
      file: `.sparse/profiles/n${index}.json`,
      selections: one.selections.map(([selector, pick]) => [selector, pick % roots.length]),
      includeFiles: one.includeFiles.map((pick) => names[pick % names.length]),
    }));
    for (const { file, selections, ...rest } of profiles) {
      tree[file] = {
        ...rest,
        selections: selections.map(([selector, index]) => ({ selector, argument: `p${index}` })),
      };
    }
    const repo = box.origin().write(tree);
    repo.commit();
    const files = repo.files();
    for (const chosen of [[0], [1, 2]]) {
      const flags = chosen.flatMap((index) => ['--profile', `n${index}`]);
      const { filesOnDisk } = repo.json('checkout', ...flags);
      const expected = expectedFiles(
        files,
        roots,
        deps,
        chosen.map((index) => profiles[index]),
      );
      expect([repo.files(), filesOnDisk, repo.status()]).toEqual([expected, expected.length, '']);
    }
    const plan = repo.json('plan');
    const onDisk = repo.files();
    repo.must('sh', [
      '-c',
      `printf %s "$1" | git sparse-checkout set --skip-checks ${plan.mode === 'cone' ? '--cone' : '--no-cone'} --stdin`,
      'sh',
      plan.paths.join('\n'),
    ]);
    expect(repo.files()).toEqual(onDisk);
  });
  fc.assert(property, { seed: 20, numRuns: Number(process.env.EXACT_RUNS ?? 20), endOnFailure: true });
});
