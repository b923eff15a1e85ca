import { carriedOver } from '../context/carried';
import { readLoan } from '../context/loan';
import { resolve } from '../context/resolve';
import { exclusively, inspect, withGit } from '../context/session';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import { openView } from '../context/view';
import type { View } from '../context/view';
import { reopen } from '../git/repository';
import { currentLayout } from '../git/sparse';
import type { Project } from '../planning/graph';
import { partialProjects } from '../planning/partial';
import { keepHooksInstalled } from './steps/hook-setup';
import { heldProjects, installFor } from './steps/packages';
import { realign } from './steps/realign';
import { checkNothingStranded } from './steps/stranded';
import { completed } from './steps/summary';
import type { CheckoutResult } from './steps/summary';

export interface InstallResult extends Outcome {
  /** The projects whose packages were asked for. */
  projects: string[];
  /** What was run. Empty where there is nothing to install. */
  commands: string[];
  /** Set when the projects could be known only after a first install, and came in then. */
  checkout?: CheckoutResult;
}

/** Undefined while the projects cannot be known. */
async function wantedProjects(view: View): Promise<Project[] | 'everything' | undefined> {
  const state = readState(view);
  if (state) {
    const resolved = await resolve(view, state.selection, { ...carriedOver(state), loan: readLoan(view.repo) });
    return resolved.incomplete ? undefined : heldProjects(resolved);
  }
  const { graph } = await view.workspace();
  const layout = currentLayout(view.repo);
  if (layout?.mode === 'full') return 'everything';
  const partial = partialProjects(graph, view.revision.tree, layout);
  return graph.projects.filter(({ name }) => !partial.has(name));
}

/** The names in the selection could not be checked when they were typed, so here they count as new. */
function completeCheckout(options: CommonOptions): Promise<CheckoutResult> {
  return exclusively(options, 'install', async (session) => {
    const state = readState(session);
    return completed(
      await realign(session, { command: 'install', state, typed: { noProfile: true }, select: () => state?.selection }),
    );
  });
}

/** Runs the narrowest install that serves the selection and the root's tools. It holds no lock, since scripts may call us. */
export function install(options: CommonOptions = {}): Promise<InstallResult> {
  return withGit(options, async (git) => {
    const look = async (): Promise<View> => openView(await inspect(git));
    let view = await look();
    await checkNothingStranded(view);
    const result: InstallResult = { projects: [], commands: [], warnings: [] };
    let projects = await wantedProjects(view);
    if (!projects) {
      result.commands.push(...(await installFor(view, [])));
      result.checkout = await completeCheckout(options);
      result.warnings.push(...view.warnings, ...result.checkout.warnings);
      view = await look();
      projects = (await wantedProjects(view)) ?? [];
    }
    if (projects === 'everything' || !result.checkout || (await view.place.tool.installer.isMissing(view, projects))) {
      result.commands.push(...(await installFor(view, projects)));
    }
    // Rush and husky replace the hooks as they install.
    if (readState(view) && view.place.settings.hooks !== false) {
      await keepHooksInstalled({ repo: await reopen(view.repo), warnings: view.warnings });
    }
    return {
      ...result,
      projects: (projects === 'everything' ? (await view.workspace()).graph.projects : projects)
        .map(({ name }) => name)
        .sort(),
      warnings: [...new Set([...result.warnings, ...view.warnings])],
    };
  });
}
