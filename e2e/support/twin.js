// The same random steps in a sparse clone with our commands, and in a full clone with plain Git. After each step the
// two must match, or we must have refused and changed nothing.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { shop } = require('./fixtures');
const { PACKED, Sandbox, setAside } = require('./sandbox');
const { COMMANDS, CURES, SHELL, SUBMODULE, UNSELECTED, otherTerminal, steps } = require('./twin-steps');

/** With one date, and remotes at the same relative path, both sides make the same commit ids. */
const DATE = '1700000000 +0000';
const QUESTIONS = [
  "git for-each-ref '--format=%(refname) %(objectname) %(tree) %(upstream)'",
  'git ls-files --stage -v',
  'git status --porcelain --untracked-files=all --ignore-submodules=all',
];
const MARKERS = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'rebase-merge', 'sequencer', 'BISECT_LOG'];
const UNTRACKED_IN_THE_WAY = /untracked working tree files would be overwritten.*\n((?:\t.*\n)+)/;
const REFUSED_FOR_UNTRACKED = /untracked working tree files?\b.* would be|would lose untracked files/i;
const MOVES_TREE = ['cherryPick', 'conclude', 'bisect', 'stash', 'plainGit'];
const isFetched = (ref) => /^refs\/(remotes|tags\/theirs)/.test(ref);

/** A clone with its own two servers. */
class Side {
  constructor(template) {
    this.world = template.copy();
    this.repo = this.world.at('me');
  }

  shell(script) {
    return this.repo.run('sh', ['-c', script]);
  }

  /** Git stops at an untracked file that holds just what it would write, and we may go on; docs/safety.md. */
  pastSameFiles(script) {
    const first = this.shell(script);
    const listed = UNTRACKED_IN_THE_WAY.exec(first.output)?.[1];
    if (!listed) return first;
    const names = listed.trim().split(/\s+/);
    const contents = names.map((name) => this.repo.read(name));
    names.forEach((name) => fs.rmSync(this.repo.path(name)));
    const second = this.shell(script);
    assert.deepEqual(
      names.map((name) => this.repo.read(name)),
      contents,
    );
    return second;
  }

  gitFile(name) {
    const file = path.join(this.gitDir ?? this.repo.path('.git'), name);
    return fs.existsSync(file) && (fs.statSync(file).isDirectory() || fs.readFileSync(file, 'utf8'));
  }

  /** `local` is what a refusal must leave alone. Commit ids vouch for the history. */
  state() {
    const [refs, index, status] = this.shell(QUESTIONS.join("; printf '\\0'; "))
      .stdout.split('\0')
      .map((answer) => answer.split('\n').filter(Boolean));
    const stashes = this.world.has('me/.git/logs/refs/stash') ? this.world.read('me/.git/logs/refs/stash') : '';
    const local = {
      head: this.gitFile('HEAD'),
      operation: MARKERS.filter((name) => this.gitFile(name)),
      refs: refs.filter((ref) => !isFetched(ref)),
      stashes,
      index: index.map((entry) => entry.slice(2)),
      assumed: index.filter((entry) => /^[a-z]/.test(entry)).map((entry) => entry.split('\t')[1]),
      status,
      files: Object.fromEntries(this.repo.files().map((name) => [name, this.repo.read(name)])),
    };
    return { local, fetched: refs.filter((ref) => isFetched(ref) && !ref.includes('/HEAD ')) };
  }

  restore(copy) {
    fs.rmSync(this.world.root, { recursive: true });
    fs.renameSync(copy.root, this.world.root);
  }

  moveTo(worktree) {
    this.repo = this.world.at(worktree);
    this.gitDir = this.world.path(`me/.git/worktrees/${worktree}`);
  }
}

/** A teammate's push, made on the server itself. */
function pushTheirs(world, { remote, branch, file, how }, n, bumped) {
  const edit =
    { remove: `D ${file}`, bump: `M 160000 ${bumped} ${SUBMODULE}` }[how] ??
    `M 644 inline ${file}\ndata <<.\ntheirs ${n}\n.`;
  const start = `$(git rev-parse -q --verify ${branch}${how === 'rewrite' ? '^' : ''} || git rev-parse main)`;
  const tag = how === 'tag' ? `reset refs/tags/theirs-${n}\nfrom refs/heads/${branch}\n` : '';
  const commit = `commit refs/heads/${branch}\ncommitter T <t@example.com> ${DATE}\ndata <<.\ntheirs ${n}\n.\nfrom ${start}\n${edit}\n`;
  world.at(`${remote}.git`).must('sh', ['-c', `git fast-import --quiet --force <<END\n${commit}\n${tag}END`]);
}

class Twins {
  constructor(setting) {
    Object.assign(this, setting, {
      sparse: new Side(setting.templates.sparse),
      full: new Side(setting.templates.full),
    });
    this.sides = [this.sparse, this.full];
  }

  /** The sparse side may lack only files that the full side has as its index has them. */
  compare(context) {
    const [sparse, full] = this.sides.map((side) => side.state());
    const { index, status, assumed, files } = full.local;
    const isWork = (name) =>
      !index.some((entry) => entry.endsWith(`\t${name}`)) ||
      assumed.includes(name) ||
      status.some((line) => line[1] !== ' ' && line.slice(3) === name);
    const counts = ([name, content]) =>
      name.startsWith(`${SUBMODULE}/`) ? content.startsWith('mine') : name in sparse.local.files || isWork(name);
    const [ours, theirs] = [sparse.local.files, files].map((all) =>
      Object.fromEntries(Object.entries(all).filter(counts)),
    );
    // In any partial clone, a forced push fetches the commit that it replaces, and a tag on that then follows.
    const isOnReplacedCommit = (ref) =>
      ref.startsWith('refs/tags/') &&
      !full.fetched.includes(ref) &&
      this.sparse.repo.git('for-each-ref', '--contains', ref.split(' ')[1], 'refs/remotes') === '';
    const fetched = sparse.fetched.filter((ref) => !isOnReplacedCommit(ref));
    assert.deepEqual(
      { context, ...sparse.local, fetched, files: ours },
      { context, ...full.local, fetched: full.fetched, files: theirs },
    );
  }

  plain(step, n) {
    const { sparse, full } = this;
    // Nobody edits what they cannot see.
    if (step.file && !sparse.repo.has(step.file.startsWith(SUBMODULE) ? step.file : path.dirname(step.file))) return;
    const isNew = step.file && !sparse.repo.has(step.file);
    this.hasWrittenBlind ||= isNew && sparse.shell(`git ls-files -t ${step.file}`).stdout.startsWith('S');
    const script = SHELL[step.kind](step, n);
    const planted = step.untracked && this.plant(step.untracked, n);
    const before = MOVES_TREE.includes(step.kind) && this.sides.map((side) => side.world.copy());
    const { output, code } = full.shell(script);
    const isRefused = before && REFUSED_FOR_UNTRACKED.test(output);
    if (isRefused) {
      this.expectSurvival(script);
      // The sparse side has gone where the full one has not, so both go back.
      this.sides.forEach((side, index) => side.restore(before[index]));
    } else {
      if (before) before.forEach((copy) => fs.rmSync(copy.root, { recursive: true }));
      this.follow(step, n, { script, isNew, output, code });
    }
    if (planted) this.sides.forEach((side) => side.shell(`git clean -fdq -- ${planted.replace(/\/in$/, '')}`));
  }

  /** Leaves an untracked file on both sides, and gives its name. Gives undefined where that place is taken or absent. */
  plant(file, n) {
    const place = file.replace(/\/in$/, '');
    const isFree = ({ repo }) => repo.has(path.dirname(place)) && !repo.has(place) && !repo.git('ls-files', place);
    if (!this.sides.every(isFree)) return undefined;
    this.sides.forEach(({ repo }) => repo.write({ [file]: `untracked ${n}\n` }));
    return file;
  }

  /** A full clone has refused, for the sake of untracked files. Each must be where it was, or be set aside. */
  expectSurvival(script) {
    const { repo } = this.sparse;
    const names = repo.git('ls-files', '--others', '--exclude-standard').split('\n').filter(Boolean);
    const contents = names.map((name) => repo.read(name));
    const { stderr } = this.sparse.shell(script);
    const [files, kept] = [repo.files(), setAside(repo)];
    // A file that Git has written just as it was is tracked now, and may have left the checkout with its folder.
    const isInPlace = (name, index) => {
      if (files.includes(name)) return repo.read(name) === contents[index];
      const { code, stdout } = repo.run('git', ['show', `:${name}`]);
      return code === 0 && stdout === contents[index];
    };
    const lost = names.flatMap((name, index) => (isInPlace(name, index) ? [] : [[name, contents[index]]]));
    assert.deepEqual(
      lost.map(([name]) => [name, kept[name]]),
      lost,
      stderr,
    );
    assert.equal(stderr.includes('set aside in'), lost.length > 0, stderr);
    if (lost.length > 0) this.tally.rescued++;
  }

  /** Runs on the sparse side what has just run on the full one. */
  follow(step, n, { script, isNew, output, code }) {
    const { sparse, tally } = this;
    let ours = sparse.shell(script);
    const isBlind = this.hasWrittenBlind && ours.output.includes('were not checked out when they were written');
    if (ours.output.includes('monosparse has stopped this commit') && CURES[step.kind]) {
      tally.stopped++;
      ours = sparse.shell(CURES[step.kind](step, n));
    } else if (isBlind || ours.output.includes('It changes more than versions')) {
      // The step has replaced a file that it could not see, or edited an absent project's skeleton, and means that.
      tally.stopped++;
      const again = /git (commit -a?m "[^"]*")/.exec(script)?.[1];
      assert.ok(again, ours.output);
      ours = sparse.shell(isBlind ? `git -c monosparse.checkCommits=false ${again}` : `monosparse run -- git ${again}`);
    } else if (isNew && ours.output.includes('sparse-checkout definition')) {
      // No hook sees a file being made outside the checkout, and Git refuses to add it.
      // An ignored file is no work that `sync` makes room for, so there the cure is the flag that Git names.
      const isIgnored = sparse.shell(`git check-ignore ${step.file}`).code === 0;
      ours = sparse.shell(isIgnored ? script.replace('git add', 'git add --sparse') : `monosparse sync && ${script}`);
    }
    assert.equal(ours.code, code, ours.output + output);
    if (script.includes('git commit') && code === 0) tally.commits++;
  }

  async command(step, n) {
    const { sparse, full, api, tally } = this;
    const {
      ours: [name, options],
      git,
      movesTo,
    } = COMMANDS[step.kind](step, n);
    const before = sparse.state().local;
    const head = () => sparse.shell('git rev-parse HEAD --symbolic-full-name HEAD').stdout;
    const start = step.writerAt && head();
    let [calls, writer] = [0];
    const onEvent = ({ type }) => {
      if (type !== 'command' || ++calls !== step.writerAt) return;
      const when = head() === start ? 'first' : 'last';
      if (sparse.shell(otherTerminal(n)).code === 0) writer = when;
    };
    const error = await api[name]({ ...options, onEvent, cwd: sparse.repo.root }).then(
      () => undefined,
      (thrown) => (assert.equal(thrown.name, 'MonosparseError', thrown), thrown),
    );
    if (writer) tally.raced++;
    // ORIG_HEAD then depends on the order of the two, and a later command may leave it as it is.
    this.wasRaced ||= writer !== undefined;
    if (writer === 'first') full.shell(otherTerminal(n));
    if (error?.exitCode === 3 || (writer === 'first' && error?.message.includes('Another program moved'))) {
      tally.refused++;
      if (!writer) assert.deepEqual(sparse.state().local, before);
      // A refused pull may have fetched.
      if (name === 'pull') {
        this.sides.forEach((side) => side.shell(`git fetch ${options.remote ?? ''} ${options.branch ?? ''}`));
      }
      return;
    }
    const { code, output } = UNTRACKED_IN_THE_WAY.test(error?.message) ? full.shell(git) : full.pastSameFiles(git);
    if (writer === 'last') full.shell(otherTerminal(n));
    const context = `${error?.message}\n${output}`;
    assert.equal(error === undefined, code === 0, context);
    tally[error ? 'failedAlike' : 'done']++;
    if (movesTo && !error) this.sides.forEach((side) => side.moveTo(movesTo));
    if (sparse.repo.has(`${SUBMODULE}/.git`) && !full.repo.has(`${SUBMODULE}/.git`)) {
      full.shell('git submodule update --init');
    }
    this.compare(context);
    if (['pull', 'addWorktree'].includes(name) && !error && !this.wasRaced) {
      assert.equal(sparse.gitFile('ORIG_HEAD'), full.gitFile('ORIG_HEAD'), 'ORIG_HEAD');
    }
  }

  async take(step, n) {
    if (step.kind === 'end') this.compare();
    else if (step.kind === 'theirs') this.sides.forEach((side) => pushTheirs(side.world, step, n, this.bumped));
    else if (step.kind === 'deleteBranch') {
      this.sides.forEach((side) => side.shell(`git -C ../origin.git update-ref -d refs/heads/${step.branch}`));
    } else if (SHELL[step.kind]) this.plain(step, n);
    else await this.command(step, n);
  }
}

/** The sequences take these in turn. */
const SHAPES = [
  'true',
  'git config --worktree index.sparse true && git sparse-checkout reapply',
  'monosparse checkout --lean',
];

function makeTemplates(box) {
  const vendor = box.origin({ 'lib.c': 'one\n' });
  const origin = box.origin({ ...shop(), 'apps/api/README.md': '', [`${UNSELECTED}/README.md`]: '' });
  origin.git('submodule', 'add', vendor.url, SUBMODULE);
  origin.push({ 'notes.txt': 'notes\n' });
  origin.push({ 'apps/api/src/index.js': '// wide\n', 'apps/api/src/new.js': '', 'docs/guide/start.md': null });
  origin.git('switch', '-c', 'topic');
  origin.commit({ 'apps/web/src/page.js': '// topic\n' });
  origin.push({ 'apps/api/src/index.js': '// topic\n', 'libs/util/src/new.js': '// topic\n' });
  const rush = shop()['rush.json'];
  const projects = rush.projects.filter(({ projectFolder }) => projectFolder !== UNSELECTED);
  const side = (clone) => {
    const world = box.fresh().write({ 'rush-without.json': { ...rush, projects } });
    for (const name of ['origin.git', 'upstream.git']) world.must('cp', ['-a', origin.bare.root, name]);
    world.must('sh', [
      '-ec',
      `${clone}; cd me; git remote set-url origin ../origin.git; git remote add upstream ../upstream.git`,
    ]);
    world.at('me').git('config', 'checkout.defaultRemote', 'origin');
    return world;
  };
  const templates = {
    sparse: side('monosparse clone origin.git me --profile web'),
    full: side('git clone origin.git me'),
  };
  // The second remote has objects that the first lacks.
  for (const world of Object.values(templates)) {
    pushTheirs(world, { remote: 'upstream', branch: 'main', file: 'libs/util/src/new.js' }, 'start');
  }
  templates.sparse.at('me').git('fetch', '--filter=blob:none', 'upstream');
  templates.full.at('me').git('fetch', 'upstream');
  return { templates, bumped: vendor.push({ 'more.c': 'two\n' }) };
}

/**
 * Gives how many of our commands were done, refused, and failed as Git did, and how many commits were made, stopped by
 * the check, and made in another terminal during a command, and how often untracked files were rescued. Throws at the first difference.
 */
async function runSequences(numRuns, seed) {
  const box = new Sandbox();
  // Starting a process is most of the cost.
  box.git('config', '--global', 'maintenance.auto', 'false');
  box.git('config', '--global', 'receive.autoGC', 'false');
  box.git('config', '--global', 'init.templateDir', '');
  Object.assign(box.env, { GIT_AUTHOR_DATE: DATE, GIT_COMMITTER_DATE: DATE, LC_ALL: 'C' });
  const setting = {
    ...makeTemplates(box),
    tally: { done: 0, refused: 0, failedAlike: 0, commits: 0, stopped: 0, raced: 0, rescued: 0 },
  };
  Object.keys(process.env).forEach((name) => delete process.env[name]);
  Object.assign(process.env, box.env);
  setting.api = require(path.join(PACKED, 'monosparse'));
  let sequences = 0;
  const property = fc.asyncProperty(fc.array(steps, { minLength: 6, maxLength: 10 }), async (drawn) => {
    const sequence = [...drawn, { kind: 'end' }];
    const twins = new Twins(setting);
    twins.sparse.shell(SHAPES[sequences++ % SHAPES.length]);
    for (const [n, step] of sequence.entries()) {
      await twins.take(step, n).catch((error) => {
        throw new Error(
          `${sequence
            .slice(0, n + 1)
            .map((taken) => JSON.stringify(taken))
            .join('\n')}\n${twins.sparse.repo.root}\n${error.message}`,
        );
      });
    }
    twins.sides.forEach((side) => fs.rmSync(side.world.root, { recursive: true }));
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
  return setting.tally;
}

// It takes over the environment, so it runs as a process of its own: node twin.js RUNS SEED
void runSequences(...process.argv.slice(2).map(Number)).then((tally) => console.log(JSON.stringify(tally)));
