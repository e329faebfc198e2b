import { compileExpression } from '../expression/compile.js';
import { matchesLabels } from '../expression/nodes.js';
import type { Context } from '../expression/operator.js';
import { Scope } from '../expression/scope.js';
import { describe } from '../expression/values.js';
import type { Follow } from '../metric/traversal.js';
import type { Direction } from '../model/direction.js';
import { WaylineError } from '../model/errors.js';
import type { RoadStep } from '../plan/pattern.js';
import { warnOfMisspelling } from './spelling.js';

/** A label that is listed in both directions is followed either way. */
function followListed(listed: readonly { label: string; direction: Direction }[], context: Context): Follow {
  const directions = new Map<string, Direction>();
  for (const { label, direction } of listed) {
    warnOfMisspelling({ element: 'road', kind: 'label', name: label }, context);
    directions.set(label, (directions.get(label) ?? direction) === direction ? direction : 'ANY');
  }
  return (label) => directions.get(label) ?? null;
}

export function compileFollow({ collections, labels, direction }: RoadStep['follow']): (context: Context) => Follow {
  if (collections === undefined) {
    const follow: Follow = (label) => (labels === undefined || matchesLabels(labels, [label]) ? direction : null);
    return () => follow;
  }
  const names = collections.map(({ label }) => compileExpression(label, new Scope()));
  return (context) => {
    const listed = collections.map((collection, index) => {
      const label = names[index]([], context);
      if (typeof label === 'string') return { label, direction: collection.direction };
      throw new WaylineError(
        'BAD_USER_INPUT',
        `A collection's name must be a string, not ${describe(label)}.`,
        collection.label.at,
      );
    });
    return followListed(listed, context);
  };
}
