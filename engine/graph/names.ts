import type { Claim, Lender } from './claim.js';

interface Entry {
  readonly name: string;
  readonly code: number;
  holders: number;
}

/** Numbers distinct names. A name goes again once every claim that used it has been withdrawn. */
export class Names implements Lender<Set<Entry>> {
  readonly all = new Set<string>();
  /** By code. A code that was given back has the empty text until it is used again. */
  readonly list: string[] = [];
  private readonly entries = new Map<string, Entry>();
  private vacancies: number[] = [];

  /** Without a claim, the name stays for good. */
  codeOf(name: string, claim: Claim | null): number {
    let entry = this.entries.get(name);
    if (entry === undefined) {
      entry = { name, code: this.vacancies.pop() ?? this.list.length, holders: 0 };
      this.entries.set(name, entry);
      this.list[entry.code] = name;
      this.all.add(name);
    }
    const held = claim?.ledgerOf(this);
    if (held === undefined || !held.has(entry)) entry.holders++;
    held?.add(entry);
    return entry.code;
  }

  newLedger(): Set<Entry> {
    return new Set();
  }

  takeBack(held: Set<Entry>): void {
    const { entries, all } = this;
    const unused: Entry[] = [];
    for (const entry of held) if (--entry.holders === 0) unused.push(entry);
    // After a refused import nearly all go, and deleting them singly would hold the thread.
    const startsOver = unused.length > entries.size / 2;
    const kept = startsOver ? [...entries.values()].filter(({ holders }) => holders > 0) : [];
    if (startsOver) for (const table of [entries, all]) table.clear();
    for (const entry of kept) {
      entries.set(entry.name, entry);
      all.add(entry.name);
    }
    for (const { name, code } of unused) {
      entries.delete(name);
      all.delete(name);
      this.list[code] = '';
      this.vacancies.push(code);
    }
    while (this.list.length > 0 && this.isVacant(this.list.length - 1)) this.list.pop();
    this.vacancies = this.vacancies.filter((code) => code < this.list.length);
  }

  image(): (string | null)[] {
    return this.list.map((name, code) => (this.isVacant(code) ? null : name));
  }

  restore(image: readonly (string | null)[]): void {
    for (const name of image) {
      if (name === null) this.list.push('');
      else this.codeOf(name, null);
    }
    this.vacancies = [...image.keys()].filter((code) => image[code] === null);
  }

  private isVacant(code: number): boolean {
    return this.entries.get(this.list[code])?.code !== code;
  }
}
