import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import * as path from 'node:path';

const closer = new FinalizationRegistry<number>((descriptor) => fs.closeSync(descriptor));

/** An open file that is read in parts. It stays readable when it is replaced, and is closed once nothing refers to it. */
export class FileBytes {
  private buffer = Buffer.alloc(0);

  public constructor(public readonly descriptor: number) {
    closer.register(this, descriptor, this);
  }

  /** A nameless temporary file, or undefined where none can be made. */
  public static spool(): FileBytes | undefined {
    const file = path.join(tmpdir(), `monosparse-${process.pid}-${Math.random()}`);
    try {
      const bytes = new FileBytes(fs.openSync(file, 'wx+', 0o600));
      fs.unlinkSync(file);
      return bytes;
    } catch {
      return undefined;
    }
  }

  public get length(): number {
    return fs.fstatSync(this.descriptor).size;
  }

  /** The result is valid only until the next call, which reuses the buffer. */
  public subarray(start: number, end: number): Buffer {
    if (this.buffer.length < end - start) this.buffer = Buffer.allocUnsafe(end - start);
    let done = 0;
    for (let more = 1; more > 0 && done < end - start; done += more) {
      more = fs.readSync(this.descriptor, this.buffer, done, end - start - done, start + done);
    }
    return this.buffer.subarray(0, done);
  }

  /** Reads the whole file, and closes it. */
  public drain(): Buffer {
    const content = this.subarray(0, this.length);
    this.close();
    return content;
  }

  public close(): void {
    closer.unregister(this);
    fs.closeSync(this.descriptor);
  }
}
