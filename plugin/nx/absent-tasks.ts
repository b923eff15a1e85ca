// Telling the user that a task's project is not checked out.
import { shellWord } from '../support/text';

/** The projects that an Nx command line names outright. */
export function projectsOnCommandLine(argv: readonly string[]): string[] {
  const args = argv.slice(2, argv.includes('--') ? argv.indexOf('--') : undefined);
  const [command = '', second = ''] = args;
  const flagged = args.flatMap((arg, index) => {
    const [, value] = /^(?:-p|--projects?)=(.*)/.exec(arg) ?? [];
    if (value !== undefined) return value.split(',');
    const rest = /^(-p|--projects?)$/.test(arg) ? args.slice(index + 1) : [];
    const end = rest.findIndex((word) => word.startsWith('-'));
    return rest.slice(0, end === -1 ? undefined : end).flatMap((word) => word.split(','));
  });
  // A project's own name may hold colons, so every prefix of project:target:configuration is a candidate.
  const task = command === 'run' ? second : command;
  const prefixes = [...task.matchAll(/:/g)].map((colon) => task.slice(0, colon.index));
  return [...prefixes, ...(command === 'run' || prefixes.length > 0 ? [] : [second]), ...flagged];
}

export function absenceMessage(projects: readonly string[], sparseProject: string): string {
  const flags = projects.map((name) => `--to ${shellWord(name)}`).join(' ');
  const [verb, pronoun] = projects.length === 1 ? ['is', 'it'] : ['are', 'them'];
  return `${projects.join(', ')} ${verb} not checked out. To bring ${pronoun} in: nx run ${sparseProject}:checkout ${flags}`;
}
