import { type Position, WaylineError } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import { isHidden } from './nodes.js';

/** `group`: the list that a variable under a GQL quantifier stands for outside it. */
export type VariableKind = 'city' | 'road' | 'path' | 'group' | 'value';

export interface Variable {
  readonly slot: number;
  readonly kind: VariableKind;
}

/** The variables in sight, and their slots in a row. */
export class Scope {
  constructor(
    private readonly variables: Map<string, Variable> = new Map(),
    private nextSlot: number = 0,
  ) {}

  get names(): string[] {
    return [...this.variables.keys()];
  }

  copy(): Scope {
    return new Scope(new Map(this.variables), this.nextSlot);
  }

  has(name: string): boolean {
    return this.variables.has(name);
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name);
  }

  require(name: string, at?: Position): Variable {
    const found = this.variables.get(name);
    if (found !== undefined) return found;
    const visible = this.names.filter((other) => !isHidden(other));
    const advice = didYouMean(name, visible) || ` In scope: ${visible.slice(0, 12).join(', ') || 'nothing'}.`;
    throw new WaylineError('INVALID_QUERY', `The variable ${name} is not defined here.${advice}`, at);
  }

  /** Gives the name a new slot, hiding any earlier variable of that name. */
  declare(name: string, kind: VariableKind = 'value'): number {
    this.variables.set(name, { slot: this.nextSlot, kind });
    return this.nextSlot++;
  }

  /** As `declare`, for a name that must be new. */
  introduce({ name, at }: { name: string; at: Position }, kind: VariableKind = 'value'): number {
    if (this.has(name))
      throw new WaylineError('INVALID_QUERY', `The variable ${name} is already defined. Use another name.`, at);
    return this.declare(name, kind);
  }

  setKind(name: string, kind: VariableKind): void {
    this.variables.set(name, { slot: this.require(name).slot, kind });
  }
}
