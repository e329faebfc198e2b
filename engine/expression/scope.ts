/** `group`: the list that a variable under a GQL quantifier stands for outside it. */
export type VariableKind = 'city' | 'road' | 'path' | 'group' | 'value';

export interface Variable {
  readonly slot: number;
  readonly kind: VariableKind;
}

/** The slots of variables in a row. */
export class Scope {
  private readonly variables = new Map<string, Variable>();
  private nextSlot: number;

  constructor(private readonly outer?: Scope) {
    this.nextSlot = outer?.nextSlot ?? 0;
  }

  /** A scope whose changes stay its own. This one must declare nothing more while that is in use. */
  copy(): Scope {
    return new Scope(this);
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.outer?.find(name);
  }

  require(name: string): Variable {
    const found = this.find(name);
    if (found === undefined) throw new Error(`The plan reads ${JSON.stringify(name)}, which it does not declare.`);
    return found;
  }

  /** Gives the name a new slot, hiding any earlier variable of that name. */
  declare(name: string, kind: VariableKind = 'value'): number {
    this.variables.set(name, { slot: this.nextSlot, kind });
    return this.nextSlot++;
  }

  setKind(name: string, kind: VariableKind): void {
    this.variables.set(name, { slot: this.require(name).slot, kind });
  }
}
