import type { Claim, Lender } from './claim.js';

/** Numbers distinct names. A name goes again once every claim that used it has been withdrawn. */
export class Names implements Lender<Set<string>> {
  readonly all = new Set<string>();
  /** By code. A code that was given back has the empty text until it is used again. */
  readonly list: string[] = [];
  private readonly entries = new Map<string, { readonly code: number; holders: number }>();
  private vacancies: number[] = [];

  /** Without a claim, the name stays for good. */
  codeOf(name: string, claim: Claim | null): number {
    let entry = this.entries.get(name);
    if (entry === undefined) {
      entry = { code: this.vacancies.pop() ?? this.list.length, holders: 0 };
      this.entries.set(name, entry);
      this.list[entry.code] = name;
      this.all.add(name);
    }
    const held = claim?.ledgerOf(this);
    if (held === undefined || !held.has(name)) entry.holders++;
    held?.add(name);
    return entry.code;
  }

  newLedger(): Set<string> {
    return new Set();
  }

  takeBack(names: Set<string>): void {
    for (const name of names) {
      const entry = this.entries.get(name);
      if (entry === undefined || --entry.holders > 0) continue;
      this.entries.delete(name);
      this.all.delete(name);
      this.list[entry.code] = '';
      this.vacancies.push(entry.code);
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
