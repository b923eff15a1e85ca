const fs = require('node:fs');
const os = require('node:os');
const { API, WEB, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');
const { PASSWORD, startServer } = require('./support/server');

let box, origin;
beforeEach(() => {
  box = new Sandbox();
  origin = box.origin(shop());
});

/** Answers each prompt, and gives how many there were since the last call. */
function askpass(answer) {
  box.write({ askpass: `#!/bin/sh\necho "$1" >> ${box.path('asked')}\necho ${answer}\n`, asked: '' });
  return () => {
    const asked = box.read('asked').split('\n').length - 1;
    box.write({ asked: '' });
    return asked;
  };
}

function expectOnePromptEach(url, prompts) {
  box.cli('clone', url, 'me', '--profile', 'web');
  const repo = box.at('me');
  const counts = [prompts()];
  origin.push({ 'apps/web/package.json': { name: '@shop/web', version: '2.0.0' }, 'apps/api/src/new.js': 'new' });
  for (const args of [['pull', '--profile', 'api'], ['fetch']]) counts.push((repo.cli(...args), prompts()));
  expect([counts, sources(repo)]).toEqual([[1, 1, 1], API]);
  // Nothing is remembered once a command has ended.
  repo.git('fetch');
  expect(prompts()).toBe(1);
}

test('over HTTP, a command asks for the password once', async () => {
  const server = await startServer(box);
  box.env.GIT_ASKPASS = box.path('askpass');
  try {
    expectOnePromptEach(server.urlOf(origin).replace(`:${PASSWORD}`, ''), askpass(PASSWORD));
  } finally {
    server.stop();
  }
});

const SSHD = '/usr/sbin/sshd';
(fs.existsSync(SSHD) ? test : test.skip)('over ssh, a command asks for the passphrase once', () => {
  box.must('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', 'host']);
  box.must('ssh-keygen', ['-q', '-t', 'ed25519', '-N', 'open-sesame', '-f', 'key']);
  if (process.getuid() === 0) fs.mkdirSync('/run/sshd', { recursive: true });
  // The server runs as ssh's own child, with no port.
  box.write({
    sshd_config: `HostKey ${box.path('host')}\nAuthorizedKeysFile ${box.path('key.pub')}\nStrictModes no\nAcceptEnv GIT_PROTOCOL\n`,
    ssh_config: `ProxyCommand ${SSHD} -i -f ${box.path('sshd_config')}\nIdentityFile ${box.path('key')}\nStrictHostKeyChecking no\nUserKnownHostsFile ${box.path('known')}\n`,
  });
  box.git('config', '--global', 'core.sshCommand', `ssh -F ${box.path('ssh_config')}`);
  Object.assign(box.env, { SSH_ASKPASS: box.path('askpass'), SSH_ASKPASS_REQUIRE: 'force' });
  expectOnePromptEach(`${os.userInfo().username}@localhost:${origin.bare.root}`, askpass('open-sesame'));
});

/** Stands for a host that runs only Git's own commands, behind an ssh that has something to say. */
function talkingHost(says) {
  box.write({ ssh: `#!/bin/sh\n${says}\nfor word; do :; done\nexec git shell -c "$word"\n` });
  Object.assign(box.env, { GIT_SSH_COMMAND: box.path('ssh'), GIT_SSH_VARIANT: 'ssh' });
  return `host:${origin.bare.root}`;
}

test('what ssh says is shown while it waits, even with no line end', () => {
  const url = talkingHost(
    `printf 'Touch your key' >&2; for try in $(seq 300); do grep -q Touch ${box.path('said')} && break; sleep 0.1; done; [ $try != 300 ] || exit 1`,
  );
  box.must('sh', ['-c', 'monosparse clone "$0" me --quiet --profile web 2> said', url]);
  expect(sources(box.at('me'))).toEqual(WEB);
});

(process.platform === 'linux' ? test : test.skip)('a prompt gets an empty line', () => {
  const url = talkingHost("printf 'Password:' > /dev/tty");
  const { stdout } = box.must('script', ['-qec', `monosparse clone ${url} me --profile web`, '/dev/null'], {
    TERM: 'xterm',
  });
  expect(
    stdout
      .split('Password:')
      .slice(0, -1)
      .map((before) => before.endsWith('\r\x1b[K')),
  ).toEqual([true, true, true]);
});

test('a clone of a local path can be pointed at a host', () => {
  box.cli('clone', origin.root, 'me', '--profile', 'web');
  const repo = box.at('me');
  repo.git('remote', 'set-url', 'origin', talkingHost(''));
  repo.git('fetch');
  repo.cli('checkout', '--profile', 'api');
  expect(sources(repo)).toEqual(API);
});

test('a source that is partial, or lacks an object, is named as the cause', () => {
  const repo = origin.clone('--profile', 'web');
  expect(box.attempt('clone', repo.root, 'second', '--profile', 'api')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('itself a partial clone'),
  });
  const blob = origin.git('rev-parse', 'HEAD:apps/api/src/index.js');
  origin.bare.write({ [`objects/${blob.slice(0, 2)}/${blob.slice(2)}`]: null });
  expect(repo.attempt('checkout', '--profile', 'api')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('An object is missing on the remote'),
  });
});
