// What the plugins say when they stop a run.
import { inlineList, shellWord } from '../support/text';

/** Beyond this, a command that names each project is no help. */
const NAMED_AT_MOST = 12;

/** `command` is what the user ran, if that is known. `checkout` starts the command that selects projects. */
export function absenceMessage(
  projects: readonly string[],
  command: readonly string[] | undefined,
  checkout: string,
): string {
  const [verb, pronoun] = projects.length === 1 ? ['is', 'it'] : ['are', 'them'];
  const flags = projects.map((name) => `--to ${shellWord(name)}`).join(' ');
  return [
    `${inlineList(projects, 50)} ${verb} not checked out.`,
    `To borrow ${pronoun} for this run: monosparse run -- ${command?.map(shellWord).join(' ') ?? 'COMMAND'}`,
    ...(projects.length <= NAMED_AT_MOST ? [`To keep ${pronoun}: ${checkout} ${flags}`] : []),
  ].join('\n');
}
