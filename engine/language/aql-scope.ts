import { WaylineError } from '../model/errors.js';
import type { Clause, Name } from './ast.js';

/** What the parser knows of the query or subquery that it is reading. */
export class AqlScope {
  readonly clauses: Clause[] = [];
  private readonly names = new Set<string>();
  private readonly traversalPaths = new Set<string>();
  /** How many clauses and names came before the first FOR. A COLLECT ends only what came later. */
  private beforeLoops: { readonly clauses: number; readonly names: number } | undefined;

  constructor(readonly outer?: AqlScope) {}

  has(name: string): boolean {
    return this.names.has(name) || this.outer?.has(name) === true;
  }

  isTraversalPath(name: string): boolean {
    return this.traversalPaths.has(name) || this.outer?.isTraversalPath(name) === true;
  }

  markTraversalPath({ name }: Name): void {
    this.traversalPaths.add(name);
  }

  declare(names: readonly Name[]): void {
    for (const { name, at } of names) {
      if (this.has(name)) throw new WaylineError('INVALID_QUERY', `${name} is assigned twice. Use another name.`, at);
      this.names.add(name);
    }
  }

  enterLoop(): void {
    this.beforeLoops ??= { clauses: this.clauses.length, names: this.names.size };
  }

  /** The variables that a COLLECT here would end. */
  get loopNames(): string[] {
    return [...this.names].slice(this.beforeLoops?.names ?? 0);
  }

  /** Forgets the loops and their variables. Returns their clauses, and whether any variable is left. */
  endLoops(): [Clause[], boolean] {
    for (const name of this.loopNames) {
      this.names.delete(name);
      this.traversalPaths.delete(name);
    }
    this.beforeLoops ??= { clauses: 0, names: 0 };
    return [this.clauses.splice(this.beforeLoops.clauses), this.names.size > 0];
  }
}
