// Each shell hands the words typed so far back to us, so the scripts never go out of date.
import type { Command, Option } from 'commander';
import { addCommand } from './parser';

const SCRIPTS = {
  bash: `_monosparse() {
  local candidate
  COMPREPLY=()
  while IFS= read -r candidate; do
    COMPREPLY+=("$(printf '%q' "$candidate")")
  done < <(monosparse __complete -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _monosparse monosparse`,
  zsh: `#compdef monosparse
_monosparse() {
  local -a candidates
  candidates=(\${(f)"$(monosparse __complete -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  if (( \${#candidates} )); then compadd -a candidates; else _files; fi
}
compdef _monosparse monosparse`,
  fish: `function __monosparse_complete
  set -l current (commandline -ct)
  set -l candidates (monosparse __complete -- (commandline -opc)[2..-1] "$current" 2>/dev/null)
  if set -q candidates[1]; printf '%s\\n' $candidates; else; __fish_complete_path "$current"; end
end
complete -c monosparse -f -a '(__monosparse_complete)'`,
};

function findOption(command: Command, flag: string | undefined): Option | undefined {
  return flag === undefined
    ? undefined
    : command.options.find((option) => option.long === flag || option.short === flag);
}

/** What a value is, by the name that the help gives it. */
function kindOf(placeholder: string): 'profile' | 'project' | 'branch' | undefined {
  if (/profile <name>/.test(placeholder)) return 'profile';
  if (/project/.test(placeholder)) return 'project';
  return /<ref>|^ref$/.test(placeholder) ? 'branch' : undefined;
}

async function candidates(program: Command, words: readonly string[]): Promise<string[]> {
  const typed = words.slice(0, -1).filter((word) => word !== '=');
  let command = program;
  let position = 0;
  typed.forEach((word, index) => {
    if (word.startsWith('-') || findOption(command, typed[index - 1])?.required) return;
    const subcommand = command.commands.find((candidate) => candidate.name() === word);
    if (subcommand) command = subcommand;
    else position++;
  });
  const option = findOption(command, typed.at(-1));
  if (!option?.required && words.at(-1)?.startsWith('-')) {
    return [...command.options.flatMap(({ long, short }) => long ?? short ?? []), '--help'];
  }
  if (!option?.required && command.commands.length > 0) {
    return command
      .createHelp()
      .visibleCommands(command)
      .map((subcommand) => subcommand.name());
  }
  const argument = command.registeredArguments[position];
  const kind = kindOf(option?.required ? option.flags : (argument?.name() ?? ''));
  if (!kind) return (option?.required ? option : argument)?.argChoices ?? [];
  const cwd = typed.includes('-C') ? typed[typed.indexOf('-C') + 1] : undefined;
  return (await import('../../features/checkout/choices')).listNames(kind, { cwd }).catch(() => []);
}

export function defineCompletion(program: Command): void {
  addCommand(program, {
    usage: 'completion <shell>',
    help: 'print a completion script for your shell',
    example: 'completion bash >> ~/.bashrc',
    choices: Object.keys(SCRIPTS),
  }).action((shell: keyof typeof SCRIPTS) => void process.stdout.write(`${SCRIPTS[shell]}\n`));

  program.command('__complete [words...]', { hidden: true }).action(async (words: string[]) => {
    const matching = (await candidates(program, words)).filter((candidate) => candidate.startsWith(words.at(-1) ?? ''));
    process.stdout.write(matching.map((candidate) => `${candidate}\n`).join(''));
  });
}
