// Sparse clones under the engines that schedule work across machines.
const net = require('node:net');
const path = require('node:path');
const { execFile, spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { promisify } = require('node:util');
const { rushFiles, sources } = require('./support/fixtures');
const { install, nx, nxSandbox, pathsWorkspace } = require('./support/nx');
const { RUSH_CONFIG, rushSandbox, rushVersion } = require('./support/rush');
const { until } = require('./support/sandbox');
const { slowTest } = require('./support/versions');

const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
const outputs = (repo) =>
  Object.fromEntries(
    repo
      .files()
      .filter((file) => /(^|\/)dist\//.test(file))
      .map((file) => [file, repo.read(file)]),
  );

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Rush's own plugin, from the registry or from the tarball that E2E_REDIS_PLUGIN names. Not every mirror carries it. */
function redisPlugin(box) {
  const name = '@rushstack/rush-redis-cobuild-plugin';
  if (process.env.E2E_REDIS_PLUGIN) return [name, `file:${process.env.E2E_REDIS_PLUGIN}`];
  if (box.run('npm', ['view', `${name}@${rushVersion('rush')}`]).code === 0) return [name, rushVersion('rush')];
  console.warn(`The registry lacks ${name}, so support/redis-locks holds the cobuild's locks.`);
  const tarball = box.must('npm', ['pack', '--silent', path.join(__dirname, 'support/redis-locks')]).stdout.trim();
  return ['redis-locks', `file:${box.path(tarball)}`];
}

(hasRedis ? slowTest : test.skip)(
  'in a Rush cobuild of two sparse clones, each operation runs once and gives what a full checkout does',
  async () => {
    const box = rushSandbox('rush');
    const port = await freePort();
    const manifest = { scripts: { build: 'node ../../common/scripts/build.js' } };
    const projects = {
      web: { folder: 'p/web', deps: ['left', 'right'], manifest },
      ...Object.fromEntries(['left', 'right'].map((name) => [name, { folder: `p/${name}`, manifest }])),
      // Rush cannot install from a lockfile that has no outside package.
      other: { folder: 'p/other', manifest: { ...manifest, dependencies: { 'is-number': '7.0.0' } } },
    };
    const [plugin, version] = redisPlugin(box);
    const origin = box.origin().write({
      ...RUSH_CONFIG,
      ...rushFiles(projects),
      ...Object.fromEntries(
        Object.keys(projects).map((name) => [
          `p/${name}/config/rush-project.json`,
          { operationSettings: [{ operationName: 'build', outputFolderNames: ['dist'] }] },
        ]),
      ),
      // Each of the two libraries waits for the other to start, so one machine alone cannot finish.
      'common/scripts/build.js': `const fs = require('fs');
      const { name, dependencies } = require(process.cwd() + '/package.json');
      const log = process.env.RAN_LOG;
      if (log) fs.appendFileSync(log, name + ' ' + process.env.MACHINE + '\\n');
      for (const end = Date.now() + 120000; log && Date.now() < end && !['left', 'right'].every((one) => fs.readFileSync(log, 'utf8').includes(one)); ) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      }
      fs.mkdirSync('dist', { recursive: true });
      const parts = Object.keys(dependencies).map((other) => fs.readFileSync('../' + other + '/dist/out'));
      fs.writeFileSync('dist/out', fs.readFileSync('src/index.js') + parts.join(''));`,
      'common/config/rush/build-cache.json': { buildCacheEnabled: true, cacheProvider: 'local-only' },
      'common/autoinstallers/cobuild/package.json': {
        name: 'cobuild',
        version: '1.0.0',
        dependencies: { [plugin]: version },
      },
    });
    origin.must('rush', ['update-autoinstaller', '--name', 'cobuild']);
    origin.write({
      'common/config/rush/rush-plugins.json': {
        plugins: [{ packageName: plugin, pluginName: 'rush-redis-cobuild-plugin', autoinstallerName: 'cobuild' }],
      },
      'common/config/rush-plugins/rush-redis-cobuild-plugin.json': { url: `redis://127.0.0.1:${port}` },
      '.sparse/config.json': { shareCache: true },
      'common/config/rush/cobuild.json': { cobuildFeatureEnabled: true, cobuildLockProvider: 'redis' },
    });
    origin.must('rush', ['update']);
    origin.cli('init', '--package', process.env.E2E_TARBALL);
    origin.push();
    origin.must('rush', ['build', '--to', 'web']);

    box.write({ 'home/.rush-user/settings.json': { buildCacheFolder: box.path('shared-cache') } });
    const machines = [box.fresh(), box.fresh()];
    machines.forEach((machine) => box.cli('-C', machine.root, 'ci', '--url', origin.url, '--to', 'web', '--install'));
    const redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', ''], {
      cwd: box.root,
    });
    try {
      let said = '';
      redis.stdout.on('data', (chunk) => (said += chunk));
      await until(() => said.includes('Ready to accept'));
      await Promise.all(
        machines.map((machine, index) =>
          promisify(execFile)('rush', ['build', '--to', 'web', '--parallelism', '1'], {
            cwd: machine.root,
            env: { ...box.env, RUSH_COBUILD_CONTEXT_ID: 'one', RAN_LOG: box.path('ran'), MACHINE: String(index) },
          }),
        ),
      );
    } finally {
      redis.kill();
    }
    const ran = box
      .read('ran')
      .trim()
      .split('\n')
      .map((line) => line.split(' '));
    expect([ran.map(([name]) => name).sort(), new Set(ran.map(([, machine]) => machine)).size]).toEqual([
      ['left', 'right', 'web'],
      2,
    ]);
    expect(machines.map((machine) => [sources(machine), outputs(machine)])).toEqual(
      machines.map(() => [['left', 'right', 'web'], outputs(origin)]),
    );
  },
);

test('with shareCache, two sparse Nx clones and a full one share a self-hosted remote cache', async () => {
  const box = nxSandbox();
  const files = pathsWorkspace();
  for (const [file, project] of Object.entries(files).filter(([name]) => name.endsWith('/project.json'))) {
    const command = `node tools/record.js ${project.name} && echo ${project.name} >> "$RAN_LOG"`;
    files[file].targets.hash = {
      ...project.targets.hash,
      command,
      cache: true,
      dependsOn: ['^hash'],
      outputs: [`{workspaceRoot}/dist/${project.name}.hash`],
    };
  }
  const origin = install(box.origin({ ...files, '.sparse/config.json': { shareCache: true } }), 'nx24');
  origin.cli('init');
  origin.push();
  const cache = spawn(process.execPath, [path.join(__dirname, 'support/nx-cache.js')]);
  try {
    const port = Number(await once(cache.stdout, 'data'));
    const ranIn = (repo, ...args) => {
      const home = box.fresh().write({ ran: '' });
      nx(repo, args, {
        HOME: home.root,
        RAN_LOG: home.path('ran'),
        NX_SELF_HOSTED_REMOTE_CACHE_SERVER: `http://127.0.0.1:${port}`,
      });
      return home.read('ran').split('\n').filter(Boolean).sort();
    };
    const [web, api] = ['web', 'api'].map((name) => install(origin.clone('--to', name), 'nx24'));
    expect([
      ranIn(web, 'run', 'web:hash'),
      ranIn(api, 'run', 'api:hash'),
      ranIn(origin, 'run-many', '-t', 'hash'),
    ]).toEqual([['lazy', 'ui', 'util', 'web'], ['api'], ['deeper', 'extra']]);
    expect(outputs(origin)).toMatchObject({ ...outputs(web), ...outputs(api) });
  } finally {
    cache.kill();
  }
});
