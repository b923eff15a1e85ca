// Random sequences of edits, selections, branch switches and failures. No byte of the user's may be lost, and the
// tree must match the plan.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { faultAt, whileWriting } = require('./faults');
const { shop } = require('./fixtures');
const { PACKED, Sandbox } = require('./sandbox');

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
  fc.record({ strike: fc.constantFrom('kill', 'interrupt', 'fail'), point: fc.integer({ min: 3, max: 44 }) }),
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
    this.last = undefined;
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
        (error) => (assert.equal(error.name, 'MonosparseError', error), error.exitCode),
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
    for (const [file, content] of this.onDisk) assert.equal(after.files[file], content, `${file} is lost`);
    for (const [file, content] of this.staged) {
      assert.equal(repo.git('show', `:${file}`), content, `the staged ${file} is lost`);
    }
    if (!command.fault) assert.ok([0, 3].includes(code), `exit code ${code}`);
    if (code !== 0 && (code !== 'SIGKILL' || JSON.stringify(after) === JSON.stringify(before))) {
      return assert.deepEqual(after, before);
    }
    assert.deepEqual(after.selection?.profiles, command.profile);
    if (command.ref) assert.ok(after.branches.includes(`* refs/heads/${command.ref} `));
    const tracked = this.origin.tracked[after.branches.includes('* refs/heads/topic') ? 'topic' : 'main'].filter(
      (file) => !this.onDisk.has(file),
    );
    const isBesideWork = (file) => [...this.onDisk.keys()].some((mine) => mine.startsWith(`${path.dirname(file)}/`));
    const wrong = tracked.filter((file) =>
      isPlanned(file, after.selection) ? !(file in after.files) : file in after.files && !isBesideWork(file),
    );
    const phantoms = after.status.split('\n').filter((line) => line && !this.onDisk.has(line.slice(3)));
    assert.deepEqual({ wrong, phantoms }, { wrong: [], phantoms: [] });
  }
}

/** Gives how many commands were done, refused, failed, and struck by a fault. Throws at the first broken promise. */
async function runSequences(numRuns, seed) {
  const box = new Sandbox();
  const origin = box.origin({ ...shop(), 'common/sparo-profiles/listed.json': { includeFiles: LISTED } });
  origin.write({ 'libs/util/.env': 'theirs' }).git('add', '--force', 'libs/util/.env');
  const added = { 'apps/web/src/topic.js': '// topic\n', 'apps/api/src/topic.js': '// topic\n' };
  origin.branch('topic', { ...added, 'libs/util/src/index.js': '// topic\n', 'docs/videos/intro.mp4': null });
  const trackedOn = (branch) => [branch, origin.git('ls-tree', '-r', '--name-only', branch).split('\n')];
  origin.tracked = Object.fromEntries(['main', 'topic'].map(trackedOn));
  const template = origin.clone('--profile', 'web');
  Object.keys(process.env).forEach((name) => delete process.env[name]);
  Object.assign(process.env, box.env);
  const api = require(path.join(PACKED, 'monosparse'));
  const tally = { done: 0, refused: 0, failed: 0, struck: 0 };
  const property = fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 6 }), async (steps) => {
    const world = new World(origin, template.copy(), api, tally);
    for (const command of steps) {
      if (command.spot) world.edit(command);
      else await world.move(command);
    }
    fs.rmSync(world.repo.root, { recursive: true });
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
  return tally;
}

// It takes over the environment, so it runs as a process of its own: node model.js RUNS SEED
void runSequences(...process.argv.slice(2).map(Number)).then((tally) => console.log(JSON.stringify(tally)));
