// What has been derived from committed files, stored under their object ids. So a plan parses only the files that no
// earlier plan has met.
import * as fs from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { newestCached, storeCached, type CacheKey } from '../git/cache';
import type { Repository } from '../git/repository';
import { exists, stampOf } from '../support/disk';
import { hashOf } from '../support/hash';
import { scriptPath } from '../support/install-location';

/** How much is kept beyond what the last plan has used, in characters. Each plan loads all of it. */
const SPARE_ROOM = 2 << 20;

export class Facts {
  /** Each fact is JSON, so that one which is not asked for costs next to nothing. */
  private loaded?: Map<string, string>;
  private readonly used = new Map<string, string>();
  private hasGrown = false;

  public constructor(
    private readonly repo: Repository,
    private readonly commit: string,
  ) {}

  /** `key` must name all that the fact was derived from. */
  public get<T>(key: string): T | undefined {
    const text = this.used.get(key) ?? this.stored.get(key);
    if (text === undefined) return undefined;
    this.used.set(key, text);
    return JSON.parse(text) as T;
  }

  public set(key: string, fact: unknown): void {
    this.used.set(key, JSON.stringify(fact));
    this.hasGrown = true;
  }

  public save(): void {
    if (!this.hasGrown || !exists(this.repo.commonDir)) return;
    this.hasGrown = false;
    let room = SPARE_ROOM;
    const kept = new Map(this.used);
    for (const [key, text] of this.stored) {
      if (!kept.has(key) && (room -= key.length + text.length) > 0) kept.set(key, text);
    }
    storeCached(this.repo, this.cacheKey, (file) => fs.writeFileSync(file, serialize(kept)));
  }

  /** Another build may derive other facts from the same bytes. */
  private get cacheKey(): CacheKey {
    return { kind: 'facts', name: hashOf(stampOf(scriptPath('monosparse'))), commit: this.commit };
  }

  private get stored(): Map<string, string> {
    try {
      this.loaded ??= deserialize(fs.readFileSync(newestCached(this.repo, this.cacheKey) ?? '')) as Map<string, string>;
    } catch {
      this.loaded = new Map();
    }
    return this.loaded;
  }
}
