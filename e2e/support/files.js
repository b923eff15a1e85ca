const fs = require('node:fs');
const path = require('node:path');

const isRaw = (content) => typeof content === 'string' || Buffer.isBuffer(content);
const isLink = (content) => !isRaw(content) && typeof content.link === 'string';
const contentOf = (content) => (isRaw(content) ? content : `${JSON.stringify(content, undefined, 2)}\n`);

/** Writes text, bytes, an object as JSON, or `{ link }`. Null deletes. A script with a shebang is made executable. */
function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.rmSync(file, { recursive: true, force: true });
    if (content === null) continue;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (isLink(content)) fs.symlinkSync(content.link, file);
    else fs.writeFileSync(file, contentOf(content), { mode: String(content).startsWith('#!') ? 0o755 : 0o644 });
  }
}

function listFiles(root, folder = '') {
  return fs
    .readdirSync(path.join(root, folder), { withFileTypes: true })
    .filter((entry) => !['.git', 'node_modules'].includes(entry.name))
    .flatMap((entry) => (entry.isDirectory() ? listFiles(root, `${folder}${entry.name}/`) : folder + entry.name))
    .sort();
}

module.exports = { contentOf, isLink, writeFiles, listFiles };
