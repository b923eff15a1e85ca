const { compareTrials } = require('./compare');
const { findCulprits } = require('./culprits');
const { Layout } = require('../../core/model/layout');
const { Listing } = require('../../core/model/listing');
const { FileTree } = require('../../core/model/tree');

const libs = Array.from({ length: 200 }, (_, n) => [`libs/l${n}/a/file`, `libs/l${n}/b/file`]).flat();
const tree = new FileTree(new Listing(Buffer.alloc(0))).amended(
  ['app/file', 'data/top', 'data/deep/file', ...libs],
  [],
);

test.each([
  [['libs/l77/a/file'], '', ['libs/l77/a'], 22],
  [['libs/l77/a/file'], 'ENOENT libs/l77/a/file', ['libs/l77/a'], 8],
  [['libs/l77/a/file'], 'see libs/l3', ['libs/l77/a'], 24],
  [['libs/l5/a/file', 'libs/l5/b/file', 'data/top'], '', ['data', 'libs/l5'], 30],
])('a command that reads %j and prints %j', async (reads, output, expected, mostRuns) => {
  let runs = 0;
  const cures = async (layout) => ++runs && reads.every((file) => layout.holds(file));
  expect(await findCulprits({ tree, layout: new Layout('cone', { whole: ['app'] }), cures, output })).toEqual(expected);
  expect(runs).toBeLessThanOrEqual(mostRuns);
});

test.each([
  ['steady and unlike', ['a', 'a'], ['b', 'b'], ['differing']],
  ['new in each run', ['a', 'b'], ['c', 'd'], ['varying']],
  ['new in each full run, and never written in the sparse tree', [undefined, undefined], ['c', 'd'], ['differing']],
  ['written in one run alone', ['a', undefined], [undefined, undefined], ['varying']],
  ['the same', ['a', 'a'], ['a', 'a'], []],
])('a file that is %s', (_, sparse, full, expected) => {
  const trials = (digests) => digests.map((digest) => ({ exitCode: 0, written: new Map(digest && [['out', digest]]) }));
  const comparison = compareTrials(trials(sparse), trials(full));
  expect(['differing', 'varying'].filter((kind) => comparison[kind].includes('out'))).toEqual(expected);
});
