// A Git server on loopback: `git http-backend` and an LFS store, behind one password. It runs as its own process, since
// the tests block while a command runs. Each request is logged to ROOT/requests; ROOT/lfs-down breaks the LFS store.
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { spawn } = require('node:child_process');

const PASSWORD = 's3cret-pass';

function serveGit(root, request, response, url) {
  const {
    'content-type': type = '',
    'git-protocol': protocol = '',
    'content-encoding': encoding = '',
  } = request.headers;
  const cgi = {
    GIT_PROJECT_ROOT: root,
    GIT_HTTP_EXPORT_ALL: '1',
    PATH_INFO: url.pathname,
    QUERY_STRING: url.search.slice(1),
    REQUEST_METHOD: request.method,
  };
  const backend = spawn('git', ['http-backend'], {
    env: { ...process.env, ...cgi, CONTENT_TYPE: type, GIT_PROTOCOL: protocol, HTTP_CONTENT_ENCODING: encoding },
  });
  request.pipe(backend.stdin);
  void backend.stdout.toArray().then((chunks) => {
    const output = Buffer.concat(chunks);
    const end = output.indexOf('\r\n\r\n');
    const { Status = '200', ...headers } = Object.fromEntries(
      output
        .toString('latin1', 0, end)
        .split('\r\n')
        .map((line) => line.split(': ')),
    );
    response.writeHead(parseInt(Status), headers).end(output.subarray(end + 4));
  });
}

async function serveLfs(root, request, response, url) {
  const [, repository, oid] = /^\/([^/]+)\/info\/lfs\/objects\/(\w+)$/.exec(url.pathname) ?? [];
  if (!oid || fs.existsSync(path.join(root, 'lfs-down'))) return response.writeHead(404).end();
  if (oid !== 'batch') {
    return response.end(
      fs.readFileSync(path.join(root, repository, 'lfs/objects', oid.slice(0, 2), oid.slice(2, 4), oid)),
    );
  }
  const { objects } = JSON.parse(Buffer.concat(await request.toArray()));
  const download = (id) => ({
    href: `http://${request.headers.host}/${repository}/info/lfs/objects/${id}`,
    header: { Authorization: request.headers.authorization },
  });
  response.writeHead(200, { 'Content-Type': 'application/vnd.git-lfs+json' });
  response.end(
    JSON.stringify({
      objects: objects.map((object) => ({
        ...object,
        authenticated: true,
        actions: { download: download(object.oid) },
      })),
    }),
  );
}

function listen(root) {
  const server = http.createServer((request, response) => {
    const url = new URL(request.url, 'http://localhost');
    const { authorization = '' } = request.headers;
    const password = atob(authorization.replace('Basic ', '')).split(':')[1];
    if (password) {
      fs.appendFileSync(path.join(root, 'passwords'), `${request.headers.host}${url.pathname} ${password}\n`);
    }
    if (password !== PASSWORD) {
      return response.writeHead(401, { 'WWW-Authenticate': 'Basic' }).end();
    }
    fs.appendFileSync(path.join(root, 'requests'), `${url.pathname}\n`);
    void (url.pathname.includes('/info/lfs/') ? serveLfs : serveGit)(root, request, response, url);
  });
  server.listen(0, '127.0.0.1', () => console.log(server.address().port));
  process.stdin.on('end', () => process.exit()).resume();
}

async function startServer(box) {
  const child = spawn(process.execPath, [__filename, box.root], { env: box.env, stdio: ['pipe', 'pipe', 'inherit'] });
  const port = await new Promise((resolve) => child.stdout.once('data', (data) => resolve(Number(data))));
  return {
    address: `http://127.0.0.1:${port}`,
    urlOf: (origin, password = PASSWORD) =>
      `http://user:${password}@127.0.0.1:${port}/${path.basename(origin.bare.root)}`,
    /** The requests since the last call. */
    requests() {
      const lines = box.has('requests') ? box.read('requests').trim().split('\n') : [];
      box.write({ requests: null });
      return lines;
    },
    stop: () => child.kill(),
  };
}

if (require.main === module) listen(process.argv[2]);
module.exports = { PASSWORD, startServer };
