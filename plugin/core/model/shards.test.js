const fc = require('fast-check');
const { ProjectGraph } = require('./graph');
const { parseShard, splitProjects } = require('./shards');

const graphOf = (edges) =>
  new ProjectGraph({
    kind: 'rush',
    root: '',
    projects: Object.entries(edges).map(([name, dependencies]) => ({ name, root: name, tags: [], dependencies })),
  });

test('each project is in one part, no part is much over its share or empty without need, and order does not matter', () => {
  const projects = fc.array(fc.tuple(fc.integer({ min: 1, max: 300 }), fc.array(fc.nat(), { maxLength: 3 })), {
    maxLength: 60,
    size: 'max',
  });
  fc.assert(
    fc.property(projects, fc.integer({ min: 1, max: 9 }), (list, total) => {
      const edges = list.map(([, needs], index) => [`p${index}`, needs.map((need) => `p${need % list.length}`)]);
      const names = edges.map(([name]) => name);
      const weightOf = (name) => list[name.slice(1)][0];
      const parts = splitProjects(graphOf(Object.fromEntries(edges)), names, total, weightOf);
      expect(parts.flat().sort()).toEqual([...names].sort());
      expect(parts.filter((part) => part.length > 0)).toHaveLength(Math.min(total, names.length));
      const weigh = (part) => part.reduce((sum, name) => sum + weightOf(name), 0);
      expect(Math.max(...parts.map(weigh))).toBeLessThanOrEqual(
        weigh(names) / total + Math.max(0, ...names.map(weightOf)),
      );
      expect(splitProjects(graphOf(Object.fromEntries(edges.reverse())), names.reverse(), total, weightOf)).toEqual(
        parts,
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('projects that share dependencies stay together', () => {
  const graph = graphOf({ a: ['x'], b: ['y'], c: ['x'], d: ['y'], x: [], y: [] });
  expect(splitProjects(graph, graph.names, 2, () => 10)).toEqual([
    ['a', 'c', 'x'],
    ['b', 'd', 'y'],
  ]);
});

test.each(['0/2', '3/2', '2', '1/0', 'a/b', '1/2000'])('%s is no shard', (text) => {
  expect(() => parseShard(text)).toThrow('not a shard');
});
