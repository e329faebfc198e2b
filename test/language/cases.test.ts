import { describe, expect, test } from 'vitest';
import { ChangeCounts } from '../../engine/graph/draft.js';
import { caseGraph, cases } from '../support/cases.js';
import { failureOf, Memory, routeOf } from '../support/memory.js';

async function ask(memory, { query, args, table, execute, parameters }) {
  if (table !== undefined) return memory.ask('table', { query: table, parameters });
  if (execute !== undefined) {
    const { table: returned, ...changes } = await memory.execute(execute, parameters);
    return { ...returned, changes };
  }
  const paths = await memory.paths(args ?? { query, parameters });
  const ordered = paths.map(routeOf);
  return { ordered, routes: ordered.toSorted(), costs: paths.map(({ cost }) => cost), count: paths.length };
}

describe.each(Object.entries(cases))('%s', (_name, list) => {
  test.each(list.map((each) => [each.query ?? each.table ?? each.execute ?? JSON.stringify(each.args), each]))(
    '%s',
    async (_text, each) => {
      const { query, args, table, execute, parameters, error, message, at, warning, ...wanted } = each;
      const memory = await Memory.of(caseGraph);
      if (error) {
        const before = memory.catalog;
        const failure = await failureOf(ask(memory, each));
        expect(failure).toMatchObject({ code: error, message: expect.stringContaining(message ?? '') });
        if (at) expect([failure.line, failure.column]).toEqual(at);
        expect(memory.catalog).toBe(before);
        return;
      }
      if (wanted.routes) wanted.routes = wanted.routes.toSorted();
      if (wanted.changes) wanted.changes = { ...new ChangeCounts(), ...wanted.changes };
      const found = await ask(memory, each);
      expect(Object.keys(wanted)).not.toEqual([]);
      expect(Object.fromEntries(Object.keys(wanted).map((key) => [key, found[key]]))).toEqual(wanted);
      expect(memory.run.warnings.map(({ code }) => code)).toEqual(warning ? [warning] : []);
    },
  );
});
