// npm run replay -- URL [COMMITS]
// Makes a repository's latest commits again, each in a sparse checkout of the projects that it touches, and counts
// those that the check at commit time flags. The commits were made in full clones, so each flag is a false alarm.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { spawnSync } = require('node:child_process');
const monosparse = require('../../dist/plugin');

const [url, amount = '200'] = process.argv.slice(2);
const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'monosparse-replay-')));
const cwd = path.join(home, 'clone');
const started = path.join(home, 'started');
const AUTHOR = { GIT_AUTHOR_NAME: 'Replay', GIT_COMMITTER_NAME: 'Replay', EMAIL: 'replay@example.com' };

const RELEASE = /^(version packages|new release|release\b|chore(\(\w+\))?: (release|version|publish))/i;

const attempt = (args, options) => spawnSync('git', args, { cwd, maxBuffer: 1e9, ...options });

function git(args, options) {
  const { status, stdout, stderr } = attempt(args, options);
  if (status !== 0) throw new Error(`git ${args.join(' ')} ended with ${status}\n${stderr}`);
  return stdout;
}

const lines = (args, separator = '\n') => String(git(args)).split(separator).filter(Boolean);

/** The projects that own these files, and the folders of the absent ones that none owns. */
async function checkOutFor(files) {
  const { tree } = await monosparse.status({ cwd });
  const ownerOf = (file) => tree.findLast(({ root }) => file.startsWith(`${root}/`));
  const isShared = ({ name }) => tree.filter((project) => project.name === name).length > 1;
  const to = files
    .flatMap((file) => ownerOf(file) ?? [])
    .map((owner) => (isShared(owner) ? `./${owner.root}` : owner.name));
  const folders = new Set(lines(['ls-tree', '-r', '-d', '-z', '--name-only', 'HEAD'], '\0'));
  const folder = files
    .filter((file) => !ownerOf(file) && !fs.existsSync(path.join(cwd, file)))
    .map((file) => path.posix.dirname(file))
    .filter((one) => folders.has(one));
  return monosparse.checkout({ cwd, to: [...new Set(to)], folder: [...new Set(folder)] });
}

async function replay(commit) {
  await monosparse.checkout({ cwd, ref: `${commit}~`, noProfile: true });
  const range = ['--no-renames', `${commit}~`, commit];
  const files = lines(['diff', '-z', '--name-only', ...range], '\0');
  // Whoever makes a release has no need to check the projects out.
  const isRelease = RELEASE.test(git(['log', '-1', '--format=%s', commit]));
  const worked = files.filter((file) => !isRelease || !/\/(package\.json|CHANGELOG\.md)$/.test(file));
  const { filesOnDisk, filesInRepository } = await checkOutFor(worked);
  git(['apply', '--allow-empty'], { input: git(['diff', '--binary', ...range]) });
  // Git refuses to add a new folder outside the checkout.
  if (attempt(['add', '--all']).status !== 0) await monosparse.sync({ cwd });
  git(['add', '--all']);
  fs.rmSync(started, { force: true });
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(path.join(home, 'mark.js'))}` };
  const { status, stderr } = attempt(['commit', '--quiet', '--allow-empty', '-m', 'again'], { env });
  if (stderr.length > 0) console.log(`${commit}\n${stderr}`);
  const outcome = {
    commits: 1,
    releases: Number(isRelease),
    stopped: Number(status !== 0),
    warned: Number(status === 0 && stderr.length > 0),
    startedNode: Number(fs.existsSync(started)),
    differed: Number(status === 0 && attempt(['diff', '--quiet', 'HEAD', commit]).status !== 0),
    percentOnDisk: (100 * filesOnDisk) / filesInRepository,
  };
  git(['reset', '--quiet', '--hard']);
  git(['clean', '-ffdxq']);
  return outcome;
}

async function main() {
  git(['clone', '--quiet', '--no-checkout', '--', url, cwd], { cwd: '.' });
  Object.assign(process.env, AUTHOR, { HOME: home, GIT_CONFIG_NOSYSTEM: '1', CI: '' });
  fs.writeFileSync(path.join(home, 'mark.js'), `require('fs').writeFileSync(${JSON.stringify(started)}, '');`);
  const commits = lines(['rev-list', '--no-merges', '--min-parents=1', `--max-count=${amount}`, 'HEAD']);
  const tally = {};
  for (const commit of commits) {
    for (const [name, value] of Object.entries(await replay(commit))) tally[name] = (tally[name] ?? 0) + value;
  }
  console.log({ upTo: commits[0], ...tally, percentOnDisk: Math.round(tally.percentOnDisk / tally.commits) });
}

void main().finally(() => fs.rmSync(home, { recursive: true }));
