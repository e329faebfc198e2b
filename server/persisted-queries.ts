import { GraphQLError } from 'graphql';
import { LRUCache } from 'lru-cache';
import { ownCopy, shareOfHeap } from '../engine/model.js';

/** What Apollo puts before a hash. */
const KEY_PREFIX = 'apq:';
const ENTRY_BYTES = 256;

/** The texts that clients may name by their SHA-256. One that has been dropped is simply sent again. */
export class PersistedQueries {
  private readonly texts = new LRUCache<string, string>({
    maxSize: shareOfHeap(1 / 100, 16) * 2 ** 20,
    maxEntrySize: 2 ** 18,
    sizeCalculation: (text) => ENTRY_BYTES + 2 * text.length,
  });

  /** The text that a request's extensions name, if it is known. */
  named(extensions: unknown): string | undefined {
    const hash = (extensions as { persistedQuery?: { sha256Hash?: unknown } } | null)?.persistedQuery?.sha256Hash;
    return typeof hash === 'string' ? this.texts.get(KEY_PREFIX + hash) : undefined;
  }

  async get(key: string): Promise<string | undefined> {
    return this.texts.get(key);
  }

  /** Apollo has checked the hash. */
  async set(key: string, text: string): Promise<void> {
    // Either may be a slice that keeps a whole request alive.
    if (text.length < this.texts.maxEntrySize) this.texts.set(ownCopy(key), ownCopy(text));
  }

  async delete(key: string): Promise<void> {
    this.texts.delete(key);
  }
}

/** Clients know this by its message and code, and answer with the text. */
export function persistedQueryNotFound(): GraphQLError {
  return new GraphQLError('PersistedQueryNotFound', {
    extensions: { code: 'PERSISTED_QUERY_NOT_FOUND', http: { status: 200 } },
  });
}
