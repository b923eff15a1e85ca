// Asks the user one question for all the scripts of one command. Like Git and ssh, it goes by the process's terminal and
// not by its streams, which a manager or a Git hook has mostly taken away.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { ReadStream } from 'node:tty';
import { isCiJob } from '../../core/git/environment';
import { readRecord, writeRecord } from '../../core/support/disk';
import { acquireLock } from '../../core/support/lock';
import { foregroundJob, type ProcessId } from '../../core/support/processes';
import { TERMINAL_VARIABLE } from '../../core/support/variables';

/** A program may have given us a terminal that nobody watches. */
const PATIENCE_MS = 120_000;

/** The shell's job that this process is part of. Undefined where nobody can be asked. */
export function jobAtTerminal(): ProcessId | undefined {
  return isCiJob() || process.env.GIT_TERMINAL_PROMPT === '0' ? undefined : foregroundJob();
}

async function readKey(text: string): Promise<string> {
  const terminal = fs.openSync(process.env[TERMINAL_VARIABLE] || '/dev/tty', 'r+');
  const input = new ReadStream(terminal).setRawMode(true);
  // A line of progress may still stand there.
  fs.writeSync(terminal, `\r\x1b[K${text.replaceAll('\n', '\r\n')}`);
  const key = await new Promise<string>((resolve) => {
    setTimeout(resolve, PATIENCE_MS, '').unref();
    input.once('data', (bytes) => resolve(bytes.toString().charAt(0))).once('end', () => resolve(''));
  });
  input.setRawMode(false);
  fs.writeSync(terminal, `${/\w/.test(key) ? key : ''}\n`);
  input.destroy();
  return key;
}

/** Gives the key that was pressed, now or earlier in this job. `folder` is where the answer is kept. */
export async function askOnce(folder: string, job: ProcessId, question: () => Promise<string>): Promise<string> {
  const lock = await acquireLock(path.join(folder, 'asking'), { command: 'guard', waitMs: Infinity });
  try {
    const file = path.join(folder, 'answer.json');
    const earlier = readRecord<{ job: ProcessId; key: string }>(file);
    if (earlier?.job.pid === job.pid && earlier.job.started === job.started) return earlier.key;
    const key = await readKey(await question());
    writeRecord(file, { job, key });
    return key;
  } finally {
    lock.release();
  }
}
