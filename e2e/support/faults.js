// Real failures at chosen moments. Git itself always runs: a script on PATH counts its calls and strikes at one.
const path = require('node:path');
const { execFileSync } = require('node:child_process');

const REAL_GIT = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();

const STRIKES = {
  kill: 'kill -9 0',
  interrupt: 'kill -INT 0',
  terminate: 'kill -TERM 0',
  fail: 'echo "fatal: No space left on device" >&2; exit 128',
};

/**
 * The environment in which `strike` happens at the `point`-th edge of a Git call: 1 is before the first call, 2 after
 * it, and so on. `struck()` says whether the command got that far. The command must lead its own process group.
 */
function faultAt(box, point, strike) {
  const name = `fault-${++box.count}`;
  const edge = `printf . >> "$FAULT/count"; read -r edges < "$FAULT/count"
if [ \${#edges} -ge ${point} ] && mkdir "$FAULT/struck" 2>/dev/null; then ${STRIKES[strike]}; fi`;
  box.write({ [`${name}/git`]: `#!/bin/sh\n${edge}\n${REAL_GIT} "$@"\ncode=$?\n${edge}\nexit $code\n` });
  return {
    env: { FAULT: box.path(name), PATH: `${box.path(name)}${path.delimiter}${box.env.PATH}` },
    struck: () => box.has(`${name}/struck`),
  };
}

/** The flags with which `action` runs in the midst of Git's writing of files, as it reaches the `nth` one. */
function whileWriting(box, nth, action) {
  const name = `writing-${++box.count}`;
  box.write({
    [`${name}/attributes`]: '*.js filter=fault\n',
    [`${name}/smudge`]: `#!/bin/sh\ncd "$(dirname "$0")"\necho >> count\nif [ "$(wc -l < count)" -eq ${nth} ]; then mkdir struck; ${STRIKES[action] ?? action}; fi\ncat\n`,
  });
  const settings = [
    `core.attributesFile=${box.path(name)}/attributes`,
    `filter.fault.smudge=${box.path(name)}/smudge`,
    'filter.fault.clean=cat',
    'filter.fault.required=true',
  ];
  return { flags: settings.flatMap((setting) => ['-c', setting]), struck: () => box.has(`${name}/struck`) };
}

module.exports = { faultAt, whileWriting };
