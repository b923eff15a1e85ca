import { sparseCheckoutAt } from '../../core/git/checkout-at';
import { ProjectGraph, type Project } from '../../core/model/graph';
import { presenceOf, type Presence } from '../../core/presence/presence';
import { resolveInside } from '../../core/support/paths';
import type { Guard } from './record';

/**
 * For a plugin, which has the tool's own projects at hand. Their roots start at `folder`, the workspace's. Undefined in a
 * full checkout, at no cost. A worktree that plain Git has made sparse has no guard, and nothing counts as selected there.
 */
export async function presenceAt(
  folder: string,
  guard: Guard | undefined,
  projects: () => readonly Project[],
): Promise<Map<string, Presence> | undefined> {
  const checkout = await sparseCheckoutAt(folder);
  if (!checkout) return undefined;
  const { repo, tree, layout } = checkout;
  const rooted = projects().map((project) => ({
    ...project,
    root: resolveInside(repo.prefix, project.root) ?? project.root,
  }));
  const graph = new ProjectGraph({ kind: 'folders', root: repo.prefix, projects: rooted });
  return presenceOf(graph, tree, layout, guard?.record.held ?? []);
}
