// Records what a plan reads of a revision, and later tells which of those lookups have another answer.
import type { Session } from '../git/session';
import type { FileTree } from '../model/tree';
import { readBytes, readText } from '../support/disk';
import { remembered } from '../support/values';
import { blobId, type Answer, type Digests, type Inputs, type Lookup, type ScannedFolder } from './inputs';
import { contentId, OverlaidFiles, type Overlay } from './overlay';

/** Recorded for a file that changed between two lookups, or that could not be parsed. No later answer equals it. */
export const NEVER_EQUAL = '?';

export class InputRecorder {
  /** The reader of sources adds to this. */
  public readonly scanned: ScannedFolder[] = [];
  private readonly answers = new Map<string, Answer>();
  private readonly digests = new Map<string, Digests>();

  public constructor(private readonly tree: FileTree) {}

  public note<T>(lookup: Lookup, file: string, value: T): T {
    const [key, answer] = [`${lookup} ${file}`, String(value)];
    this.answers.set(key, [lookup, file, (this.answers.get(key)?.[2] ?? answer) === answer ? answer : NEVER_EQUAL]);
    return value;
  }

  public digestsOf(file: string): Digests {
    return remembered(this.digests, file, () => ({}));
  }

  /** All that has been read so far. */
  public inputs(): Inputs {
    const { answers, digests, scanned, tree } = this;
    const id = `${process.pid}-${Math.random()}`;
    return { id, answers: [...answers.values()], digests, scanned, questions: tree.asked.list() };
  }
}

/** The lookups that give another answer at this revision, each with the new one. */
export function changedAnswers(
  answers: readonly Answer[],
  { session, commit, tree, overlay }: { session: Session; commit: string; tree: FileTree; overlay?: Overlay },
): Answer[] {
  const files = new OverlaidFiles(session.repo, tree.unrecorded(), overlay);
  const answerTo = ([lookup, file, answer]: Answer): string => {
    if (lookup === 'outside') return blobId(readBytes(file), commit);
    if (lookup !== 'content') return String(files[lookup](file));
    // Most inputs are unchanged files on disk, and Node reads text in one call, with no look at its kind.
    const absolute = answer === '' ? undefined : files.diskPath(file);
    if (absolute !== undefined && blobId(readText(absolute), commit) === answer) return answer;
    return contentId(files.find(file), commit);
  };
  return answers.flatMap((old): Answer[] => {
    const now = answerTo(old);
    return now === old[2] ? [] : [[old[0], old[1], now]];
  });
}
