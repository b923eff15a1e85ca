// A run's tasks, by their ids, as a task runner lists them. Pure.
import { sortedUnique } from '../support/text';

export interface Task {
  project: string;
  target: string;
  /** The ids of the tasks that it waits for. */
  needs: string[];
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
