// Daily Git on a real repository's history: the last first-parent commits of BARE, with PROJECT checked out.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const SWITCHES = 10;
const SERVER = ['-u', 'git -c uploadpack.allowFilter=true -c uploadpack.allowAnySHA1InWant=true upload-pack'];

const git = (repo, ...words) => ['git', '-C', repo, ...words];
const switchTo = (repo, commit) => git(repo, 'switch', '--quiet', '--detach', commit);

/** `ours` has every object, as `other` has, which is the full clone. `partial` fetches what it needs as it goes. */
function clone(bench, bare, project, commit) {
  bench.remove('ours', 'partial', 'other');
  for (const repo of ['other', 'ours']) bench.run(['git', 'clone', '--quiet', '--no-checkout', bare, repo]);
  bench.run([
    'git',
    'clone',
    '--quiet',
    '--no-checkout',
    '--filter=blob:none',
    ...SERVER,
    pathToFileURL(bare).href,
    'partial',
  ]);
  bench.run(git('partial', 'config', 'remote.origin.uploadpack', SERVER[1]));
  bench.run(switchTo('other', commit));
  for (const repo of ['ours', 'partial']) bench.run(['monosparse', '-C', repo, 'checkout', commit, '--to', project]);
}

function timeSwitches(bench, commits, step) {
  const repos = ['other', 'ours', 'partial'];
  repos.forEach((repo) => bench.run(switchTo(repo, commits[SWITCHES * step])));
  for (let left = SWITCHES - 1; left >= 0; left--) {
    bench.settle(...repos);
    bench.time('unit', 'ours', [process.execPath, '-e', '0']);
    repos.forEach((repo) => bench.time(`${repo} ${step}`, repo, switchTo(repo, commits[left * step])));
  }
}

function report(bench, project) {
  const unit = bench.median('unit');
  const cell = (ms, base = 0) => `${Math.round(ms)} (${((ms - base) / unit).toFixed(1)})`;
  console.log(
    `\n### ${project}\n\nMilliseconds, and in brackets units of ${unit.toFixed(0)} ms beyond the full clone.\n`,
  );
  console.log('| job | full clone | ours | ours, partial clone |\n| --- | --- | --- | --- |');
  for (const step of [1, 10]) {
    const [full, ...ours] = ['other', 'ours', 'partial'].map((repo) => bench.mean(`${repo} ${step}`));
    console.log(`| git switch over ${step} | ${Math.round(full)} | ${ours.map((ms) => cell(ms, full)).join(' | ')} |`);
  }
  for (const job of ['status', 'why', 'a plan from nothing']) {
    console.log(
      `| ${job} | | ${['ours', 'partial'].map((repo) => cell(bench.median(`${repo} ${job}`))).join(' | ')} |`,
    );
  }
}

function history(bench, { bare, project }) {
  const commits = bench.run(git(bare, 'rev-list', '--first-parent', '-n', '101', 'HEAD')).split('\n');
  clone(bench, bare, project, commits[SWITCHES * 10]);
  for (const step of [10, 1]) timeSwitches(bench, commits, step);
  for (let round = 0; round < bench.rounds; round++) {
    for (const repo of ['ours', 'partial']) {
      const ours = (...words) => ['monosparse', '-C', repo, ...words];
      bench.settle(repo);
      bench.time(`${repo} status`, repo, ours('status'));
      bench.time(`${repo} why`, repo, ours('why', project));
      bench.remove(`${repo}/.git/monosparse/cache`);
      bench.time(`${repo} a plan from nothing`, repo, ours('sync'));
    }
  }
  report(bench, project);
  bench.remove('partial');
}

function patternsFromNothing(cwd, project) {
  const built = (file) => require(`../../dist/plugin/core/${file}`);
  built('../entry/assemble');
  fs.rmSync(path.join(cwd, '.git/monosparse/cache'), { recursive: true, force: true });
  return built('workspace/open-workspace').withWorkspace({ cwd }, async ({ revision }) => {
    const selection = await built('selection/select').select(undefined, { to: [project] }, revision);
    return built('plan/plan').patternsOf(await built('plan/work-out').workOutPlan(selection, revision));
  });
}

/** After each switch, what the hooks have left must be what a plan from nothing gives in the full clone. */
async function checkKeptPlans(bench, { bare, project, amount }) {
  Object.assign(process.env, bench.env);
  const commits = bench
    .run(git(bare, 'rev-list', '--first-parent', '--reverse', '-n', `${amount + 1}`, 'HEAD'))
    .trim()
    .split('\n');
  clone(bench, bare, project, commits[0]);
  const seen = new Set();
  for (const commit of commits.slice(1)) {
    for (const repo of ['ours', 'other']) bench.run(switchTo(repo, commit));
    const patterns = await patternsFromNothing(bench.at('other'), project);
    const kept = fs.readFileSync(path.join(bench.at('ours'), '.git/info/sparse-checkout'), 'utf8');
    if (kept !== patterns) throw new Error(`At ${commit} the kept plan differs from a plan from nothing.`);
    seen.add(patterns);
  }
  console.log(`${project}: ${commits.length - 1} commits, ${seen.size} sets of patterns, and no kept plan differs.`);
  bench.remove('partial');
}

module.exports = { checkKeptPlans, history };
