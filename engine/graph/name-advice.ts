import { quote, type Warning } from '../model/errors.js';
import { didYouMean, MAX_TYPED_LENGTH } from '../model/suggest.js';
import type { Elements } from './elements.js';
import type { Graph } from './graph.js';

// What to tell someone who has named a property or a label that the graph does not have.

export type ElementKind = 'city' | 'road';

/** A label or a property that a request reads. */
export interface Mention {
  readonly element: ElementKind;
  readonly kind: 'label' | 'property';
  readonly name: string;
  /** For a bare name in an argument, where it may have been meant as something else. */
  readonly bare?: BareName | undefined;
}

export interface BareName {
  /** The `distance` of `e.distance`. */
  readonly member?: string | undefined;
  /** Whether it is compared with another property, as a value would be. */
  readonly mayBeValue?: boolean;
}

const LABEL_WORDS = ['label', 'labels', '_label', '_labels', 'type', '_type'];
const OWN_PROPERTIES = { city: ['_id', '_key'], road: ['_id', '_key', '_from', '_to'] };

export const elementsOf = (graph: Graph, element: ElementKind): Elements =>
  element === 'city' ? graph.cities : graph.roads;

/** Null if the graph has the label or the property, or has no such elements at all. */
export function absenceOf(graph: Graph, mention: Mention): Warning | null {
  const { element, kind, name } = mention;
  const elements = elementsOf(graph, element);
  const isPresent =
    kind === 'label'
      ? elements.slots.labelNames.has(name)
      : OWN_PROPERTIES[element].includes(name) || elements.pages.some(({ columns }) => columns.has(name));
  if (isPresent || elements.count === 0) return null;
  return unknownName(mention, slipAdvice(graph, mention) || otherAdvice(graph, mention));
}

export function unknownName({ element, kind, name }: Mention, advice: string): Warning {
  return { code: `UNKNOWN_${kind.toUpperCase()}`, message: `No ${element} has the ${kind} ${quote(name)}.${advice}` };
}

/** A sentence to append if an unknown name is almost surely a slip, or nothing. */
export function slipAdvice(graph: Graph, mention: Mention): string {
  const { element, kind, name } = mention;
  const { slots } = elementsOf(graph, element);
  if (name.length > MAX_TYPED_LENGTH) return '';
  if (kind === 'label') return name.length > 2 ? didYouMean(name, slots.labelNames) : '';
  const advice = prefixAdvice(graph, mention) || (name.length > 2 ? didYouMean(name, slots.propertyNames) : '');
  return advice || (name === 'id' && slots.ids.length > 0 ? ' Did you mean "_id"?' : '');
}

/** For `e.distance` where only `distance` is wanted. */
export function prefixAdvice(graph: Graph, { element, name, bare }: Mention): string {
  const { propertyNames } = elementsOf(graph, element).slots;
  const [prefix, member] = bare?.member === undefined ? name.split('.', 2) : [name, bare.member];
  if (member === undefined || (prefix.length > 2 && !propertyNames.has(member))) return '';
  return ` Name the property alone here: drop \`${prefix}.\` and write \`${member}\`.`;
}

function otherAdvice(graph: Graph, { element, kind, name, bare }: Mention): string {
  const other = element === 'city' ? 'road' : 'city';
  const [{ slots }, { slots: otherSlots }] = [elementsOf(graph, element), elementsOf(graph, other)];
  if (kind === 'label')
    return otherSlots.labelNames.has(name) ? ` It is a label of a ${other}.` : listed(slots.labelNames);
  if (LABEL_WORDS.includes(name) || (slots.labelNames.has(name) && !bare?.mayBeValue)) {
    const label = slots.labelNames.has(name) ? name : (slots.labelNames.values().next().value ?? 'Label');
    const pattern = element === 'city' ? `(c:${label})` : `-[e:${label}]->`;
    if (bare && element === 'road') return ` To choose roads by label, use \`follow: [{label: ${quote(label)}}]\`.`;
    return ` A label is no property. In query text, write ${pattern}.`;
  }
  if (bare?.mayBeValue) return ` If it is a value, put it in quotes: '${name}'.`;
  if (OWN_PROPERTIES[element].includes(`_${name}`)) return ` Did you mean "_${name}"?`;
  return otherSlots.propertyNames.has(name) ? ` It is a property of a ${other}.` : '';
}

function listed(names: ReadonlySet<string>): string {
  return names.size > 0 && names.size <= 10 ? ` The labels are ${[...names].map(quote).join(', ')}.` : '';
}
