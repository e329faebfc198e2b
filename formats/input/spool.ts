import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

/** Temporary files for input that can be read only once, such as a pipe or an upload. */
export class Spool {
  private directory: string | undefined;
  private count = 0;

  /** Returns the file's path. `check` sees the size so far, and may throw. */
  async save(source: AsyncIterable<Buffer>, check: (bytes: number) => void): Promise<string> {
    this.directory ??= await mkdtemp(join(tmpdir(), 'wayline-'));
    const path = join(this.directory, String(this.count++));
    async function* checked(): AsyncGenerator<Buffer> {
      let total = 0;
      for await (const chunk of source) {
        total += chunk.length;
        check(total);
        yield chunk;
      }
    }
    await pipeline(checked, createWriteStream(path));
    return path;
  }

  async clear(): Promise<void> {
    if (this.directory !== undefined) await rm(this.directory, { recursive: true, force: true });
  }
}
