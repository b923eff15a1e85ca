// The paths in a command line or a shell script.
import { parse } from 'shell-quote';
import { HERE, UNKNOWN, type Mention } from './mention';

/** The usual ways in which a script finds its own folder. */
const OWN_FOLDER = /"?\$\(\s*dirname\s+(?:--\s+)?"?\$(?:0|\{0\}|\{?BASH_SOURCE(?:\[0\])?\}?)"?\s*\)"?|\$\{0%\/\*\}/g;
const SUBSTITUTION = /\$\([^()]*\)(?=["']?\/)/g;

/** A message may point to a file, but nothing loads that. */
const SENTENCE = /^[A-Z][a-z]* .*[^\s./][.!?]$/s;

export function wordsOf(command: string): string[] {
  const plain = command
    .replace(OWN_FOLDER, (found) => (found.split('"').length % 2 === 0 ? `"${HERE}` : HERE))
    .replace(SUBSTITUTION, UNKNOWN);
  try {
    return parse(plain, () => UNKNOWN).flatMap((word) =>
      typeof word === 'string' ? word : 'pattern' in word ? word.pattern : [],
    );
  } catch {
    // A form of substitution that the parser does not know still has words around it.
    return plain.split(/[\s"';&|()]+/);
  }
}

/** The simple commands of a script, each without the variables that it sets first and without its redirections. */
export function commandsIn(script: string): string[][] {
  const commands: string[][] = [[]];
  let isRedirected = false;
  try {
    for (const word of parse(script.replaceAll('\n', ';'), () => UNKNOWN)) {
      const current = commands.at(-1) ?? [];
      const text = typeof word === 'string' ? word : 'pattern' in word ? word.pattern : undefined;
      if (text === undefined) {
        isRedirected = typeof word !== 'string' && 'op' in word && /^[<>]/.test(word.op);
        if (!isRedirected) commands.push([]);
        else if (/^\d$/.test(current.at(-1) ?? '')) current.pop();
      } else if (isRedirected) isRedirected = false;
      else if (current.length > 0 || !/^\w+=/.test(text)) current.push(text);
    }
  } catch {
    return [[UNKNOWN]];
  }
  return commands.filter((words) => words.length > 0);
}

export function commandMentions(command: string, line: () => number, from?: string): Mention[] {
  const words = wordsOf(command);
  let folder = from;
  return words.flatMap((word, index): Mention[] => {
    // A command in quotes, as `sh -c` and `concurrently` take.
    const inner = word !== command && /\s/.test(word) ? commandMentions(word, line, folder) : [];
    const text = word.replace(/^(-[\w-]+|\w+)=/, '');
    const mention: Mention = { text, use: 'argument', line, from: folder };
    if (words[index - 1] === 'cd') folder = text;
    return text.startsWith('-') || /^--(ignore|exclude|out)/.test(word) ? inner : [mention, ...inner];
  });
}

export function scriptMentions(text: string): Mention[] {
  return text.split(/\r\n|\r|\n/).flatMap((command, index) => commandMentions(command, () => index + 1));
}

/** A string of a config may be a path, a path with spaces, or a command. */
export function stringMentions(text: string, line: () => number): Mention[] {
  const words = /\s/.test(text) && text.includes('/') && !SENTENCE.test(text) ? commandMentions(text, line) : [];
  return [{ text, use: 'text', line }, ...words.filter((word) => word.text.includes('/'))];
}
