import type { Context } from '../expression/operator.js';
import { quote } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import type { Mention } from '../plan/nodes.js';

/** A name that nothing has is no error, since it simply matches nothing. One that looks like a slip gets a warning. */
export function warnOfMisspelling({ element, kind, name }: Mention, context: Context): void {
  const { registry } = context.graph;
  const slots = element === 'city' ? registry.cities : registry.roads;
  const known = kind === 'label' ? slots.labelNames : slots.propertyNames;
  if (known.has(name) || name.startsWith('_')) return;
  const advice = name.length > 2 ? didYouMean(name, known) : '';
  const idAdvice = kind === 'property' && name === 'id' ? ' Did you mean "_id"?' : '';
  if (advice === '' && (idAdvice === '' || slots.ids.length === 0)) return;
  context.warn(`UNKNOWN_${kind.toUpperCase()}`, `No ${element} has the ${kind} ${quote(name)}.${advice || idAdvice}`);
}
