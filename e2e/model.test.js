// Random sequences of edits, selections, branch switches and failures. No byte of the user's may be lost, and the
// tree must match the plan. `npm run test:model` runs many more sequences.
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { faultAt, whileWriting } = require('./support/faults');
const { shop } = require('./support/fixtures');
const { PACKED, Sandbox } = require('./support/sandbox');

const RUNS = Number(process.env.MODEL_RUNS ?? 15);
const SEED = Number(process.env.MODEL_SEED ?? 7);

const WHOLE = {
  web: ['apps/web/', 'libs/ui/src/', 'libs/util/'],
  api: ['apps/api/', 'libs/util/'],
  docs: ['docs/'],
  listed: [],
};
const LISTED = ['docs/guide/start.md', 'apps/api/src/index.js', 'common/sparo-profiles/listed.json'];
const SPOTS = [
  ...[
    'apps/web/src/page.js',
    'apps/api/src/index.js',
    'libs/util/src/index.js',
    'libs/ui/package.md',
    'docs/guide/start.md',
  ],
  ...[
    'apps/web/src/topic.js',
    'apps/web/src/mine.js',
    'apps/api/src/.env',
    'apps/web/dist/out.js',
    'libs/util/.env',
    'docs/guide',
    'docs/videos/mine',
  ],
];

const edit = fc.record({
  spot: fc.constantFrom(...SPOTS),
  how: fc.constantFrom('write', 'write', 'stage', 'intend', 'assume'),
});
const fault = fc.oneof(
  fc.record({ strike: fc.constantFrom('kill', 'interrupt', 'fail'), point: fc.integer({ min: 5, max: 60 }) }),
  fc.record({ strike: fc.constantFrom('kill', 'terminate', 'fail'), nth: fc.integer({ min: 1, max: 3 }) }),
  fc.record({ offline: fc.constant(true) }),
);
const move = fc.record({
  profile: fc.subarray(Object.keys(WHOLE), { maxLength: 2 }),
  ref: fc.constantFrom(undefined, 'main', 'topic'),
  fault: fc.option(fault, { nil: undefined, freq: 2 }),
});
const step = fc.oneof(
  { arbitrary: edit, weight: 3 },
  { arbitrary: move, weight: 4 },
  { arbitrary: fc.constant({ disable: true }), weight: 1 },
);

/** Whether a tracked file belongs on disk, worked out apart from the product. */
function isPlanned(file, selection) {
  if (!selection) return true;
  const { profiles } = selection;
  if (profiles.includes('listed') && LISTED.includes(file)) return true;
  if (profiles.join() === 'listed') return false;
  const isSkeleton = /^(common\/.*|[^/]+|(apps|libs)\/[^/]+\/[^/]+|libs\/ui\/e2e\/[^/]+)$/.test(file);
  return isSkeleton || profiles.some((name) => WHOLE[name].some((folder) => file.startsWith(folder)));
}

class World {
  constructor(origin, repo, api, tally) {
    Object.assign(this, { origin, repo, api, tally, onDisk: new Map(), staged: new Map(), edits: 0 });
  }

  edit({ spot, how }) {
    const { repo } = this;
    const isBlocked = [...this.onDisk.keys()].some((file) => spot.startsWith(`${file}/`));
    if (isBlocked || fs.statSync(repo.path(spot), { throwIfNoEntry: false })?.isDirectory()) return;
    const content = `mine ${this.edits++}`;
    if (how === 'assume') repo.run('git', ['update-index', '--assume-unchanged', spot]);
    repo.write({ [spot]: content });
    this.onDisk.set(spot, content);
    // Adding a file over a tracked folder would be the user's own deletion of that folder.
    if ((how !== 'stage' && how !== 'intend') || spot === 'docs/guide') return;
    repo.run('git', ['add', '--sparse', ...(how === 'intend' ? ['-N'] : []), spot]);
    if (repo.run('git', ['show', `:${spot}`]).stdout === content) this.staged.set(spot, content);
  }

  /** Gives the exit code. */
  async run({ profile, ref, fault: failure, disable }) {
    const { repo, api } = this;
    const viaApi = (promise) =>
      promise.then(
        () => 0,
        (error) => (expect(error.name).toBe('MonosparseError'), error.exitCode),
      );
    if (disable) return viaApi(api.disable({ cwd: repo.root }));
    if (!failure) return viaApi(api.checkout({ cwd: repo.root, ref, profile, noProfile: profile.length === 0 }));
    const args = [
      'checkout',
      ...(ref ? [ref] : []),
      ...(profile.length ? profile.flatMap((name) => ['--profile', name]) : ['--no-profile']),
    ];
    if (failure.offline) return this.origin.offline(() => repo.attempt(...args)).code;
    const {
      env,
      flags = [],
      struck,
    } = failure.nth
      ? whileWriting(repo.box, failure.nth, failure.strike)
      : faultAt(repo.box, failure.point, failure.strike);
    const { code } = await repo.start([...args, ...flags], env).done;
    if (struck()) this.tally.struck++;
    if (code === 'SIGKILL') await api.plan({ cwd: repo.root });
    return code;
  }

  async move(command) {
    const { repo } = this;
    const before = this.last ?? repo.snapshot();
    const code = await this.run(command);
    const after = (this.last = repo.snapshot());
    this.tally[code === 0 ? 'done' : code === 3 ? 'refused' : 'failed']++;
    for (const [file, content] of this.onDisk) expect([file, after.files[file]]).toEqual([file, content]);
    for (const [file, content] of this.staged) expect([file, repo.git('show', `:${file}`)]).toEqual([file, content]);
    if (!command.fault) expect([0, 3]).toContain(code);
    if (code !== 0 && (code !== 'SIGKILL' || JSON.stringify(after) === JSON.stringify(before)))
      return expect(after).toEqual(before);
    expect(after.selection?.profiles).toEqual(command.profile);
    if (command.ref) expect(after.branches).toContain(`* refs/heads/${command.ref} `);
    const tracked = repo
      .git('ls-tree', '-r', '--name-only', 'HEAD')
      .split('\n')
      .filter((file) => !this.onDisk.has(file));
    const isBesideWork = (file) => [...this.onDisk.keys()].some((mine) => mine.startsWith(`${path.dirname(file)}/`));
    const wrong = tracked.filter((file) =>
      isPlanned(file, after.selection) ? !(file in after.files) : file in after.files && !isBesideWork(file),
    );
    const phantoms = after.status.split('\n').filter((line) => line && !this.onDisk.has(line.slice(3)));
    expect({ wrong, phantoms }).toEqual({ wrong: [], phantoms: [] });
  }
}

test(
  `${RUNS} random sequences lose nothing`,
  async () => {
    const box = new Sandbox();
    const origin = box.origin({ ...shop(), 'common/sparo-profiles/listed.json': { includeFiles: LISTED } });
    origin.write({ 'libs/util/.env': 'theirs' }).git('add', '--force', 'libs/util/.env');
    origin.branch('topic', {
      'apps/web/src/topic.js': '// topic\n',
      'libs/util/src/index.js': '// topic\n',
      'docs/videos/intro.mp4': null,
    });
    const template = origin.clone('--profile', 'web');
    process.env = box.env;
    const api = require(path.join(PACKED, 'monosparse'));
    const tally = { done: 0, refused: 0, failed: 0, struck: 0 };
    const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 8 }), async (steps) => {
      const repo = template.copy();
      const world = new World(origin, repo, api, tally);
      for (const command of steps) {
        if (command.spot) world.last = world.edit(command);
        else await world.move(command);
      }
      fs.rmSync(repo.root, { recursive: true });
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
    expect(Object.values(tally).every((amount) => amount > 0)).toBe(true);
    if (process.env.MODEL_RUNS) process.stderr.write(`${RUNS} sequences from seed ${SEED}: ${JSON.stringify(tally)}\n`);
  },
  600_000 + RUNS * 10_000,
);
