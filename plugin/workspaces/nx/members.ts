// The packages that the package manager installs, which Nx need not know as projects.
import type { Revision } from '../../git/revision';
import { yamlData } from '../../needs/parse';
import { globFrom, pathMatcher } from '../../planning/globs';
import { parseObject } from '../../profiles/json';
import { childOf, parentOf } from '../../support/paths';
import { asObject, textsIn } from '../../support/values';

export async function workspaceMembers(revision: Revision, root: string): Promise<string[]> {
  const [manifest = '', pnpm = ''] = ['package.json', 'pnpm-workspace.yaml'].map((name) => childOf(root, name));
  const contents = await revision.read([manifest, pnpm]);
  const yaml = contents.get(pnpm);
  const { workspaces } = parseObject(manifest, contents.get(manifest));
  const globs = textsIn([
    asObject(workspaces).packages ?? workspaces,
    yaml && asObject((await yamlData(yaml)).value).packages,
  ]);
  const matchers = globs
    .flatMap((text) => (text.startsWith('!') ? [] : (globFrom(root, `${text.replace(/\/$/, '')}/package.json`) ?? [])))
    .map(pathMatcher);
  const manifests = revision.tree.named('package.json').filter(({ path }) => matchers.some((matches) => matches(path)));
  return manifests.map((entry) => parentOf(entry.path));
}
