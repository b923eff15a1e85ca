// A run's tasks, by their ids, as a task runner lists them. Pure.
import { isNamedLikeTest, onlyBuilds } from '../../core/model/fixtures';
import { sortedUnique } from '../../core/support/text';

export interface Task {
  project: string;
  target: string;
  /** The ids of the tasks that it waits for. */
  needs: string[];
  /** Set where a build of the same project waits for it, and it is no test. */
  isBuildStep?: boolean;
}

export function withBuildSteps(tasks: ReadonlyMap<string, Task>): Map<string, Task> {
  const steps = new Set([...tasks.values()].filter(({ target }) => onlyBuilds(target)));
  for (const { project, needs } of steps) {
    for (const need of needs.flatMap((id) => tasks.get(id) ?? [])) {
      if (need.project === project && !isNamedLikeTest(need.target)) steps.add(need);
    }
  }
  return new Map(Array.from(tasks, ([id, task]) => [id, { ...task, isBuildStep: steps.has(task) }]));
}

export function projectsOf(tasks: ReadonlyMap<string, Task>): string[] {
  return sortedUnique(Array.from(tasks.values(), (task) => task.project));
}

/** The projects with a task that belongs to an absent project, or waits for one that does. */
export function heldUp(tasks: ReadonlyMap<string, Task>, absent: ReadonlySet<string>): string[] {
  const blocked = new Set([...tasks].filter(([, task]) => absent.has(task.project)).map(([id]) => id));
  for (let size = -1; size < blocked.size;) {
    size = blocked.size;
    for (const [id, task] of tasks) if (task.needs.some((need) => blocked.has(need))) blocked.add(id);
  }
  return projectsOf(new Map([...tasks].filter(([id]) => blocked.has(id))));
}
