// What `init` commits for the guard. Through it a manager reaches the guard even after node_modules was wiped.
import { areIgnored } from '../../core/git/status';
import { withJsonValue } from '../../core/profiles/json-edit';
import { childOf, parentOf } from '../../core/support/paths';
import { asObject, asText, textsIn } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import { readManager } from '../../tools/managers/detect';
import type { Manager } from '../../tools/managers/manager';
import { managerProgram } from '../../tools/managers/program';
import { LOADER, loaderFor, wayUp, YARN_PLUGIN } from '../guard';
import type { SetUpEdits } from './edits';

const PNPMFILE = '.pnpmfile.cjs';
const PURPOSE = 'In a sparse checkout, monosparse stops the scripts of absent packages.';

/** An image build may copy the manifests and no more, so these two ask first whether the loader is there. */
const LOAD_SCRIPT = `node -e "fs.existsSync('${LOADER}') && require('./${LOADER}')"`;
const PNPM_LINES = `// ${PURPOSE}
/* eslint-disable */
// prettier-ignore
if (require('fs').existsSync(\`\${__dirname}/${LOADER}\`)) require('./${LOADER}').pnpm(module.exports);
`;

function writeLoader({ workspaceRoot }: Workspace, edits: SetUpEdits, file: string): void {
  edits.writeIfAbsent(file, loaderFor(wayUp(parentOf(childOf(workspaceRoot, file))), PURPOSE));
}

/** For a manager whose only hook is a script of the root that follows each install. */
function connectScript(workspace: Workspace, edits: SetUpEdits, { manifest, kind }: Manager): void {
  const { script: name = '' } = kind.scripts.loader;
  const script = asText(asObject(manifest.scripts)[name]);
  writeLoader(workspace, edits, LOADER);
  if (script?.includes(LOADER)) return;
  const text = [LOAD_SCRIPT, script].filter(Boolean).join(' && ');
  edits.write('package.json', withJsonValue(edits.read('package.json') ?? '{}', ['scripts', name], text));
}

async function connectPnpmfile(workspace: Workspace, edits: SetUpEdits, manager: Manager): Promise<void> {
  const text = edits.read(PNPMFILE);
  if (text?.includes(LOADER)) return writeLoader(workspace, edits, LOADER);
  if (manager.settings.pnpmfile || manager.npmrc.pnpmfile || edits.read('.pnpmfile.mjs') !== undefined) {
    return void workspace.warnings.push(
      `pnpm does not load ${PNPMFILE} here, so the guard rests on its untracked files alone.`,
    );
  }
  writeLoader(workspace, edits, LOADER);
  const lines = text?.includes('\r\n') ? `\r\n${PNPM_LINES.replaceAll('\n', '\r\n')}` : `\n${PNPM_LINES}`;
  edits.write(PNPMFILE, text ? text + lines : PNPM_LINES);
  // The lockfile holds the checksum of a pnpmfile that has hooks.
  if (!edits.read('pnpm-lock.yaml')?.includes('pnpmfileChecksum')) return;
  edits.watch('pnpm-lock.yaml');
  const flags = ['install', '--lockfile-only', '--no-frozen-lockfile', '--ignore-scripts'];
  await edits.run([...(await managerProgram(workspace, manager)), ...flags]);
}

async function connectYarnrc(workspace: Workspace, edits: SetUpEdits, { settings }: Manager): Promise<void> {
  const listed = textsIn(settings.plugins).find((file) => [YARN_PLUGIN, LOADER].includes(file));
  const isHidden = await areIgnored(workspace.repo.git, [childOf(workspace.workspaceRoot, YARN_PLUGIN)]);
  const file = listed ?? (isHidden ? LOADER : YARN_PLUGIN);
  writeLoader(workspace, edits, file);
  if (listed) return;
  const { parseDocument } = await import('yaml');
  const text = edits.read('.yarnrc.yml') ?? '';
  const ending = text.includes('\r\n') ? '\r\n' : '\n';
  if (settings.plugins === undefined) {
    const lines = [...(text.trim() ? [text.trimEnd(), ''] : []), 'plugins:', `  - path: ${file}`, ''];
    return edits.write('.yarnrc.yml', lines.join(ending));
  }
  const document = parseDocument(text);
  if (settings.plugins === null) document.set('plugins', document.createNode([]));
  document.addIn(['plugins'], { path: file });
  edits.write('.yarnrc.yml', document.toString({ lineWidth: 0 }).replace(/\r?\n/g, ending));
}

const CONNECTORS = { 'package.json': connectScript, [PNPMFILE]: connectPnpmfile, '.yarnrc.yml': connectYarnrc };

export async function setUpGuard(workspace: Workspace, edits: SetUpEdits): Promise<void> {
  const manager = await readManager(workspace.revision, workspace.workspaceRoot);
  if (!manager?.patterns.length || workspace.tool.kind === 'rush' || workspace.settings.scriptGuard === false) return;
  await CONNECTORS[manager.kind.scripts.loader.file](workspace, edits, manager);
}
