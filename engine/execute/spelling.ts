import type { Context } from '../expression/operator.js';
import { absenceOf, elementsOf, type Mention, slipAdvice, unknownName } from '../graph/name-advice.js';

/**
 * A name that nothing has is no error, since it simply matches nothing. One that looks like a slip gets a warning, and
 * any other gets one if the answer is empty.
 */
export function warnOfMisspelling(mention: Mention, context: Context): void {
  const { graph, run } = context;
  const { element, kind, name } = mention;
  const { slots } = elementsOf(graph, element);
  const isKnown = (kind === 'label' ? slots.labelNames : slots.propertyNames).has(name);
  const advice = isKnown || name.startsWith('_') ? '' : slipAdvice(graph, mention);
  if (advice !== '') {
    const { code, message } = unknownName(mention, advice);
    context.warn(code, message);
  } else if (!isKnown || kind === 'property') {
    // The last element that had a known property may have lost it.
    run.doubt(isKnown ? mention : `${element} ${kind} ${name}`, () => absenceOf(graph, mention));
  }
}
