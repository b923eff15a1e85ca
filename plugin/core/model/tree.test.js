const fc = require('fast-check');
const { Layout } = require('./layout');
const { Listing } = require('./listing');
const { parsePatterns, renderPatterns } = require('./patterns');
const { FileTree, recordOf } = require('./tree');
const { parentOf, withAncestors } = require('../support/paths');

const OPTIONS = { seed: 7, numRuns: 60 };
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
/** Names that sort on both sides of "/", and by their bytes otherwise than by their characters. */
const folder = fc
  .array(fc.constantFrom('a', 'a-b', 'a0', 'é', '\u{1F600}', 'ｚ', '[x]'), { maxLength: 3 })
  .map((names) => names.join('/'));
const file = fc
  .tuple(folder, fc.constantFrom('f', 'g.js', 'package.json'))
  .map((parts) => parts.filter(Boolean).join('/'));
const files = fc.uniqueArray(file, { maxLength: 300, size: 'max' });
const cone = fc
  .record({ whole: fc.array(folder.filter(Boolean), { maxLength: 4 }), topLevel: fc.array(folder, { maxLength: 4 }) })
  .map((parts) => new Layout('cone', parts));

function treeOf(paths) {
  const records = [...paths].sort(byBytes).map((path) => `${recordOf('100644', '1'.repeat(40), path)}\0`);
  return new FileTree(new Listing(Buffer.from(records.join(''))));
}

test('a patched listing answers as a search through all of its paths would', () => {
  const property = fc.property(files, files, files, fc.array(folder), (start, added, removed, asked) => {
    const tree = treeOf(start).amended([], removed).amended(added, []);
    const all = [...new Set([...start.filter((path) => !removed.includes(path)), ...added])].sort(byBytes);
    const pathsOf = (entries) => entries.map((entry) => entry.path);
    expect([tree.size, tree.paths()]).toEqual([all.length, all]);
    expect(pathsOf(tree.named('package.json')).sort(byBytes)).toEqual(
      all.filter((path) => path.endsWith('package.json')),
    );
    expect(removed.filter((path) => tree.isFile(path))).toEqual(removed.filter((path) => all.includes(path)));
    for (const one of asked) {
      const under = all.filter((path) => one === '' || path.startsWith(`${one}/`));
      const inner = [...withAncestors(under.map(parentOf))].filter((other) => other !== '' && parentOf(other) === one);
      const { entries, folders } = tree.children(one);
      expect([tree.isFolder(one), pathsOf(tree.entriesUnder(one)), pathsOf(entries), folders.toSorted()]).toEqual([
        under.length > 0,
        under,
        under.filter((path) => parentOf(path) === one),
        inner.sort(),
      ]);
    }
  });
  fc.assert(property, OPTIONS);
});

test('a cone holds the same files as text, as entries, and in what it shares with another', () => {
  const property = fc.property(files, cone, cone, (paths, one, other) => {
    const tree = treeOf(paths);
    const heldBy = (layout) => paths.filter((path) => layout.holds(path)).sort();
    expect(heldBy(parsePatterns(renderPatterns(one, tree), true))).toEqual(heldBy(one));
    expect(
      one
        .entriesIn(tree)
        .map((entry) => entry.path)
        .sort(),
    ).toEqual(heldBy(one));
    expect(one.countIn(tree)).toBe(heldBy(one).length);
    expect(heldBy(one.sharedWith(other))).toEqual(heldBy(one).filter((path) => other.holds(path)));
  });
  fc.assert(property, OPTIONS);
});

test("a folder's id follows its own files, in whichever blocks they lie", () => {
  const property = fc.property(files, folder.filter(Boolean), file, (paths, one, extra) => {
    const inside = paths.filter((path) => path.startsWith(`${one}/`));
    expect(treeOf(paths).idOf(one)).toBe(treeOf(inside).idOf(one));
    expect(treeOf(paths).amended([], [extra]).idOf(one) === treeOf(paths).idOf(one)).toBe(!inside.includes(extra));
  });
  fc.assert(property, OPTIONS);
});
