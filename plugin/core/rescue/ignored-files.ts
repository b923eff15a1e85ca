// Right after it has written the index, `git sparse-checkout` deletes each tracked folder outside the cone, with the
// ignored files in it. It spares one that holds any other file.
import * as path from 'node:path';
import { DiskProbe } from '../support/disk';
import { closestIn, parentOf, withAncestors } from '../support/paths';
import { git, indexEntries, records } from './git';
import type { RescuePlace } from './places';
import { setAside } from './set-aside';
import { filesAt } from './snapshot';

export function rescueIgnoredFiles(place: RescuePlace): void {
  if (git(place, ['config', '--bool', '--default=false', 'core.sparseCheckoutCone']).trim() !== 'true') return;
  const entries = indexEntries(place);
  const staying = withAncestors(['', ...entries.filter(({ isSkipped }) => !isSkipped).map((entry) => entry.path)]);
  const probe = new DiskProbe(place.root);
  const outside = [...withAncestors(entries.map((entry) => parentOf(entry.path)))].filter(
    (folder) => !staying.has(folder) && staying.has(parentOf(folder)) && probe.isFolder(folder),
  );
  const folders = new Set(outside);
  const untracked = outside.length > 0 ? records(place, ['ls-files', '-z', '--others', '--exclude-standard']) : [];
  const spared = new Set(untracked.map((file) => closestIn(folders, file.replace(/\/$/, ''))));
  const files = outside.filter((folder) => !spared.has(folder)).flatMap((folder) => filesAt(place.root, `${folder}/`));
  const saved = files.map((file) => ({ path: file, copy: path.join(place.root, file) }));
  setAside(place, saved, '"git sparse-checkout" deletes the ignored files outside the checkout');
}
