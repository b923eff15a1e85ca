const fs = require('node:fs');
const path = require('node:path');

/** Writes text, bytes, an object as JSON, or `{ link }`. Null deletes. A script with a shebang is made executable. */
function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.rmSync(file, { recursive: true, force: true });
    if (content === null) continue;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    if (!isRaw && typeof content.link === 'string') fs.symlinkSync(content.link, file);
    else {
      fs.writeFileSync(file, isRaw ? content : `${JSON.stringify(content, undefined, 2)}\n`, {
        mode: String(content).startsWith('#!') ? 0o755 : 0o644,
      });
    }
  }
}

function listFiles(root, folder = '') {
  return fs
    .readdirSync(path.join(root, folder), { withFileTypes: true })
    .filter((entry) => !['.git', 'node_modules'].includes(entry.name))
    .flatMap((entry) => (entry.isDirectory() ? listFiles(root, `${folder}${entry.name}/`) : folder + entry.name))
    .sort();
}

module.exports = { writeFiles, listFiles };
