const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const tls = require('node:tls');
const { findBrowser } = require('./browser');
const { findLfs, installPacked, installSets, linkGit } = require('./tools');

/** NODE_EXTRA_CA_CERTS doubles the time that Node takes to start, so only the package managers get what it names. */
function bundleCertificates(file) {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  if (!extra || !fs.existsSync(extra)) return '';
  // A manager parses them all for each connection, and the two lists mostly repeat each other.
  const all = [...tls.rootCertificates, fs.readFileSync(extra, 'utf8')].join('\n').match(/-----BEGIN[^]*?-----END.*/g);
  fs.writeFileSync(file, [...new Map(all.map((text) => [text.replace(/\s/g, ''), text])).values()].join('\n'));
  return file;
}

module.exports = async () => {
  await installSets();
  const lfs = findLfs();
  if (!lfs && process.env.CI) {
    throw new Error('git-lfs is not installed, and its Debian package could not be unpacked.');
  }
  if (!lfs) console.warn('\ngit-lfs is not installed and could not be unpacked, so the LFS tests are skipped.');
  if (!findBrowser()) console.warn("\nNo Chromium or Chrome was found, so the tests of the map's page are skipped.");
  const run = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ms-')));
  fs.mkdirSync(path.join(run, 'packed'));
  Object.assign(process.env, {
    E2E_RUN: run,
    E2E_TARBALL: installPacked(path.join(run, 'packed')),
    E2E_GIT_FOLDER: linkGit(path.join(run, 'git')),
    E2E_CERTIFICATES: bundleCertificates(path.join(run, 'certificates.pem')),
    E2E_LFS: lfs ?? '',
  });
};
