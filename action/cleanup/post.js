const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const { GITHUB_WORKSPACE, INPUT_TOKEN = '', RUNNER_TEMP } = process.env;
// The checkout step writes the program's path here, unless it stopped before that or "cleanup" is off.
const note = path.join(RUNNER_TEMP, 'monosparse', 'cleanup');

if (fs.existsSync(note)) {
  const isForced = fs.readFileSync(path.join(RUNNER_TEMP, 'monosparse', 'force'), 'utf8') === 'true';
  const args = [
    fs.readFileSync(note, 'utf8'),
    '-C',
    GITHUB_WORKSPACE,
    'ci',
    '--cleanup',
    ...(isForced ? ['--force'] : []),
  ];
  const env = { ...process.env, GITHUB_TOKEN: INPUT_TOKEN };
  process.exitCode = spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status ?? 1;
}
