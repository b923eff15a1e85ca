// A folder with its own HOME and Git config, no scheduler, and the packed package on PATH.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const spawn = require('cross-spawn');
const { listFiles, writeFiles } = require('./files');

const PACKED = path.join(process.env.E2E_RUN, 'packed', 'node_modules');
const SERVER_CONFIG = '[uploadpack]\nallowFilter = true\nallowAnySHA1InWant = true\n[receive]\nautoGC = false\n';
const inherited = (names) => Object.fromEntries(Object.entries(process.env).filter(([name]) => names.test(name)));

class Folder {
  constructor(box, root) {
    Object.assign(this, { box, root });
  }

  path(name) {
    return path.join(this.root, name);
  }

  at(name) {
    return new Folder(this.box, path.resolve(this.root, name));
  }

  /** Gives `{ code, stdout, stderr, output }`. */
  run(program, args, env = {}) {
    const result = spawn.sync(program, args, {
      cwd: this.root,
      env: { ...this.box.env, PWD: this.root, ...env },
      encoding: 'utf8',
      maxBuffer: 1e9,
    });
    if (result.error) throw result.error;
    return {
      code: result.status ?? result.signal,
      stdout: result.stdout,
      stderr: result.stderr,
      output: result.stdout + result.stderr,
    };
  }

  must(program, args, env) {
    const result = this.run(program, args, env);
    if (result.code !== 0) {
      throw new Error(`${program} ${args.join(' ')} ended with ${result.code} in ${this.root}\n${result.output}`);
    }
    return result;
  }

  /** Starts the command line as the leader of its own process group. */
  start(args, env = {}) {
    const child = spawn('monosparse', args, {
      cwd: this.root,
      env: { ...this.box.env, ...env },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const started = { pid: child.pid, output: '' };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (started.output += chunk));
    started.exited = new Promise((resolve) => child.on('exit', resolve));
    started.done = new Promise((resolve) =>
      child.on('close', (code, signal) => resolve({ code: code ?? signal, output: started.output })),
    );
    return started;
  }

  git(...args) {
    return this.must('git', args).stdout.trimEnd();
  }

  /** The command line, which may fail. */
  attempt(...args) {
    return this.run('monosparse', args);
  }

  /** The command line, which must succeed. */
  cli(...args) {
    return this.must('monosparse', args);
  }

  json(...args) {
    return JSON.parse(this.cli(...args, '--json').stdout);
  }

  write(files) {
    writeFiles(this.root, files);
    return this;
  }

  commit(files = {}, message = 'change') {
    this.write(files).git('add', '--all', '--sparse');
    this.git('-c', 'maintenance.auto=false', 'commit', '--quiet', '--allow-empty', '-m', message);
    return this.git('rev-parse', 'HEAD');
  }

  copy() {
    const copy = this.box.fresh();
    this.must('cp', ['-a', this.root, copy.root]);
    return copy;
  }

  /** To the index of a copy every file looks touched, until Git has read it again. */
  refreshed() {
    this.git('update-index', '-q', '--refresh');
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  files() {
    return listFiles(this.root);
  }

  status() {
    return this.git('status', '--porcelain', '--untracked-files=all');
  }

  gitDir() {
    return fs.statSync(this.path('.git')).isDirectory()
      ? this.path('.git')
      : this.git('rev-parse', '--absolute-git-dir');
  }

  selection() {
    const file = path.join(this.gitDir(), 'monosparse', 'state.json');
    return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')).selection : undefined;
  }

  /** All that a failed or refused command must leave as it was. */
  snapshot() {
    const patterns = path.join(this.gitDir(), 'info', 'sparse-checkout');
    const content = (name) =>
      fs.lstatSync(this.path(name)).isSymbolicLink() ? `-> ${fs.readlinkSync(this.path(name))}` : this.read(name);
    // One shell, since starting a process from Node costs more than these commands do.
    const questions = [
      "git for-each-ref '--format=%(HEAD) %(refname) %(objectname) %(upstream)' refs/heads",
      'git status --porcelain --untracked-files=all',
      'git ls-files --stage -v',
      'git config --get-regexp ^core.sparse || true',
    ];
    const [branches, status, index, sparse] = this.must('sh', ['-ec', questions.join("; printf '\\0'; ")]).stdout.split(
      '\0',
    );
    return {
      branches,
      files: Object.fromEntries(this.files().map((name) => [name, content(name)])),
      status,
      index,
      patterns: fs.existsSync(patterns) ? fs.readFileSync(patterns, 'utf8') : undefined,
      sparse,
      selection: this.selection(),
    };
  }
}

/** A full clone to commit in, and the bare repository behind it. */
class Origin extends Folder {
  get bare() {
    return this.at(`${this.root}.git`);
  }

  get url() {
    return pathToFileURL(this.bare.root).href;
  }

  push(files, message) {
    const commit = this.commit(files, message);
    this.git('push', '--quiet', '--force', '--tags', 'origin', 'HEAD');
    return commit;
  }

  /** Pushes a branch off main, and returns to main. */
  branch(name, files) {
    this.git('switch', '--quiet', '-c', name);
    const commit = this.push(files);
    this.git('switch', '--quiet', 'main');
    return commit;
  }

  clone(...args) {
    const folder = this.box.fresh();
    this.box.cli('clone', this.url, folder.root, ...args);
    return folder;
  }

  /** Gives a function that copies one such clone. What a clone remembers does not outlast that, so no test of it may. */
  copiesOf(...args) {
    let template;
    return () => (template ??= this.clone(...args)).copy().refreshed();
  }

  gitClone(...args) {
    const folder = this.box.fresh();
    this.box.git('clone', '--quiet', ...args, this.url, folder.root);
    return folder;
  }

  /** Runs `action` while the remote cannot be reached. */
  offline(action) {
    fs.renameSync(this.bare.root, `${this.bare.root}.away`);
    try {
      return action();
    } finally {
      fs.renameSync(`${this.bare.root}.away`, this.bare.root);
    }
  }
}

class Sandbox extends Folder {
  constructor() {
    super(undefined, fs.mkdtempSync(path.join(process.env.E2E_RUN, 't')));
    this.box = this;
    this.count = 0;
    this.env = {
      ...inherited(/^(LANG|TMPDIR|TEMP|SystemRoot|ComSpec|PATHEXT|GIT_EXEC_PATH|GIT_DEFAULT_REF_FORMAT)$/i),
      PATH: [
        this.path('bin'),
        path.join(PACKED, '.bin'),
        ...(process.platform === 'win32' ? process.env.PATH.split(path.delimiter) : []),
        process.env.E2E_GIT_FOLDER,
        path.dirname(process.execPath),
        '/usr/local/bin',
        '/usr/bin',
        '/bin',
      ].join(path.delimiter),
      HOME: this.path('home'),
      USERPROFILE: this.path('home'),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_TEST_MAINT_SCHEDULER: 'none:true',
      GIT_TEST_FSYNC: '0',
      GIT_TERMINAL_PROMPT: '0',
      GIT_EDITOR: 'true',
      NO_COLOR: '1',
    };
    this.write({
      'home/.gitconfig':
        '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[protocol "file"]\nallow = always\n',
    });
  }

  /** Lets package managers reach the registry as this machine does, through its cache, and start sooner. */
  withRegistry() {
    const npm = {
      npm_config_cache: path.join(os.homedir(), '.npm'),
      npm_config_audit: 'false',
      npm_config_prefer_offline: 'true',
    };
    Object.assign(this.env, npm, inherited(/^(SSL_CERT_\w+|(https?|no)_proxy|npm_config_(cache|registry))$/i));
    // In a file, since Rush hides these variables from the managers that it starts.
    const trust = process.env.E2E_CERTIFICATES ? `cafile=${process.env.E2E_CERTIFICATES}\n` : '';
    this.env.NODE_OPTIONS = `--require ${JSON.stringify(require.resolve('./compile-cache'))}`;
    return this.write({ 'home/.npmrc': `update-notifier=false\nfund=false\n${trust}` });
  }

  /** Gives a function that puts every folder back as it is now, which costs far less than making them again. */
  checkpoint() {
    const [run, saved] = [this.at('..'), `${this.root}-saved`];
    run.must('cp', ['-a', this.root, saved]);
    return () => {
      fs.rmSync(this.root, { recursive: true, maxRetries: 5 });
      run.must('cp', ['-a', saved, this.root]);
    };
  }

  addToPath(folder) {
    this.env.PATH = `${folder}${path.delimiter}${this.env.PATH}`;
    return this;
  }

  /** A folder that does not exist yet. */
  fresh() {
    return this.at(`c${++this.count}`);
  }

  origin(files, name = `origin${++this.count}`) {
    const origin = new Origin(this, this.path(name));
    this.git('init', '--quiet', '--bare', origin.bare.root);
    fs.appendFileSync(origin.bare.path('config'), SERVER_CONFIG);
    this.git('init', '--quiet', origin.root);
    origin.git('remote', 'add', 'origin', origin.url);
    if (files) origin.push(files, 'start');
    return origin;
  }
}

/** How often a command made the server send objects or refs. */
function roundTrips(folder, args) {
  const trace = folder.box.path(`trace-${++folder.box.count}`);
  folder.must('monosparse', args, { GIT_TRACE: trace });
  return fs.readFileSync(trace, 'utf8').match(/built-in: git upload-pack/g)?.length ?? 0;
}

/** The content of each file that plain Git has overwritten, by the path that it had. */
function setAside(repo) {
  const folder = repo.at(repo.git('rev-parse', '--git-common-dir')).at('monosparse-set-aside');
  const files = folder.has('.') ? folder.files() : [];
  return Object.fromEntries(files.map((name) => [name.replace(/.*?\//, ''), folder.read(name)]));
}

async function until(condition) {
  for (const deadline = Date.now() + 60_000; !condition(); await new Promise((resolve) => setTimeout(resolve, 20))) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${condition}`);
  }
}

const GIT_VERSION = spawn.sync('git', ['version'], { encoding: 'utf8' }).stdout.match(/\d+/g).map(Number);
/** `test` where the Git under test is recent enough for it. */
const testFromGit = (minor) => (GIT_VERSION[0] > 2 || GIT_VERSION[1] >= minor ? globalThis.test : globalThis.test.skip);

module.exports = { testFromGit, PACKED, Sandbox, roundTrips, setAside, until };
