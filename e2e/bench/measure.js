// Times whole processes. Counting round trips and memory slows them, so that has a round of its own.
const fs = require('node:fs');
const path = require('node:path');
const { spawnSync } = require('node:child_process');

const CLI = path.join(__dirname, '..', '..', 'dist', 'plugin', 'monosparse.js');

function packBytes(repo) {
  const folder = path.join(repo, '.git', 'objects', 'pack');
  const packs = fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => name.endsWith('.pack')) : [];
  return packs.reduce((sum, name) => sum + fs.statSync(path.join(folder, name)).size, 0);
}

const medianOf = (numbers) => [...numbers].sort((a, b) => a - b)[Math.floor(numbers.length / 2)];

class Bench {
  constructor(folder, rounds) {
    Object.assign(this, { folder, rounds, results: new Map(), isCounting: false });
    this.env = {
      PATH: process.env.PATH,
      HOME: path.join(folder, 'home'),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_AUTHOR_NAME: 'Bench',
      GIT_COMMITTER_NAME: 'Bench',
      EMAIL: 'bench@example.com',
      GIT_TEST_MAINT_SCHEDULER: 'crontab:true',
    };
    fs.mkdirSync(this.env.HOME, { recursive: true });
    const probe = `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(this.at('memory'))}, String(process.resourceUsage().maxRSS)));`;
    fs.writeFileSync(this.at('probe.js'), probe);
  }

  at(name) {
    return path.join(this.folder, name);
  }

  /** A step is `[program, ...args]`, or that under `run` with an `input`. */
  run(step, env = {}) {
    const { run: [program, ...args] = step, input } = step;
    const [file, all] = program === 'monosparse' ? [process.execPath, [CLI, ...args]] : [program, args];
    const { status, stdout, stderr } = spawnSync(file, all, {
      cwd: this.folder,
      env: { ...this.env, ...env },
      input,
      encoding: 'utf8',
      maxBuffer: 1e9,
    });
    if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${status}\n${stderr}`);
    return stdout;
  }

  /** Measures the steps as one job, which works on the clone `repo`. */
  time(name, repo, ...steps) {
    const result = this.results.get(name) ?? { times: [] };
    this.results.set(name, result);
    if (!this.isCounting) {
      // Or each job would pay for writing out the files of the one before.
      this.run(['sync']);
      const start = performance.now();
      steps.forEach((step) => this.run(step));
      return void result.times.push(performance.now() - start);
    }
    ['trace', 'memory'].forEach((file) => fs.writeFileSync(this.at(file), ''));
    const before = packBytes(this.at(repo));
    steps.forEach((step) =>
      this.run(step, { GIT_TRACE: this.at('trace'), NODE_OPTIONS: `--require ${JSON.stringify(this.at('probe.js'))}` }),
    );
    result.bytes = packBytes(this.at(repo)) - before;
    result.trips = fs.readFileSync(this.at('trace'), 'utf8').match(/built-in: git upload-pack/g)?.length ?? 0;
    result.megabytes = Number(fs.readFileSync(this.at('memory'), 'utf8')) / 1024;
  }

  /** The counting round goes first, and warms the caches. */
  repeat(round) {
    for (let index = 0; index <= this.rounds; index++) {
      this.isCounting = index === 0;
      round();
    }
  }

  remove(...names) {
    names.forEach((name) => fs.rmSync(this.at(name), { recursive: true, force: true }));
  }

  /** Git compares files by content while they are as new as the index, which no clone that is worked in stays. */
  settle(...repos) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
    repos.forEach((repo) => this.run(['git', '-C', repo, 'status']));
  }

  median(name) {
    return medianOf(this.results.get(name).times);
  }

  mean(name) {
    const { times } = this.results.get(name);
    return times.reduce((sum, time) => sum + time, 0) / times.length;
  }

  /** For two jobs that ran in turn. A slow spell of the machine hits both of a pair, and so drops out. */
  medianDifference(name, baseline) {
    const [times, baseTimes] = [name, baseline].map((job) => this.results.get(job).times);
    return medianOf(times.map((time, index) => time - baseTimes[index]));
  }

  /** Each row is a job's name and the job to compare it with. */
  report(title, rows) {
    console.log(
      `\n### ${title}\n\n| job | seconds | floor | ratio | fetched | round trips | our memory |\n| --- | --- | --- | --- | --- | --- | --- |`,
    );
    for (const [name, baseline] of rows) {
      const { bytes, trips, megabytes } = this.results.get(name);
      const cells = [
        name.replace(`${title}: `, ''),
        ...[name, baseline].map((job) => (this.median(job) / 1000).toFixed(2)),
        (this.median(name) / this.median(baseline)).toFixed(2),
        `${(bytes / 1e6).toFixed(1)} MB`,
        trips,
        megabytes ? `${Math.round(megabytes)} MB` : '',
      ];
      console.log(`| ${cells.join(' | ')} |`);
    }
  }
}

module.exports = { Bench, medianOf };
