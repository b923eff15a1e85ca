// Nx's self-hosted remote cache, on loopback and in memory. It prints its port.
const http = require('node:http');

const entries = new Map();
const server = http.createServer(async (request, response) => {
  if (request.method === 'PUT') entries.set(request.url, Buffer.concat(await request.toArray()));
  response
    .writeHead(entries.has(request.url) ? 200 : 404)
    .end(request.method === 'GET' ? entries.get(request.url) : undefined);
});
server.listen(0, '127.0.0.1', () => console.log(server.address().port));
process.stdin.on('end', () => process.exit()).resume();
