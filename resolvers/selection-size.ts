import { type FragmentDefinitionNode, Kind, type SelectionSetNode } from 'graphql';

/** The size of a selection with its fragments spread. */
export interface SelectionSize {
  readonly fields: number;
  readonly aliases: number;
  readonly depth: number;
  /** Of named and inline fragments. */
  readonly spreads: number;
}

const EMPTY: SelectionSize = { fields: 0, aliases: 0, depth: 0, spreads: 0 };
const sizes = new WeakMap<SelectionSetNode, SelectionSize>();

/** Linear in the document, however often its fragments spread each other. */
export function selectionSize(
  set: SelectionSetNode | undefined,
  fragments: Readonly<Record<string, FragmentDefinitionNode | undefined>>,
): SelectionSize {
  if (set === undefined) return EMPTY;
  const known = sizes.get(set);
  if (known !== undefined) return known;
  // A fragment that spreads itself counts once here; validation rejects it.
  sizes.set(set, EMPTY);
  const size = { fields: 0, aliases: 0, depth: 0, spreads: 0 };
  for (const selection of set.selections) {
    const inner =
      selection.kind === Kind.FRAGMENT_SPREAD ? fragments[selection.name.value]?.selectionSet : selection.selectionSet;
    const { fields, aliases, depth, spreads } = selectionSize(inner, fragments);
    const isField = selection.kind === Kind.FIELD;
    size.fields += fields + Number(isField);
    size.aliases += aliases + Number(isField && selection.alias !== undefined);
    size.spreads += spreads + Number(!isField);
    size.depth = Math.max(size.depth, depth + Number(isField));
  }
  sizes.set(set, size);
  return size;
}
