import { stringify } from 'csv-stringify/sync';
import { type Graph, type Json, readKey } from '../../engine/graphs.js';
import { DURATION_TYPE } from '../annotations.js';
import type { Contents } from '../records.js';
import { asText, propertyTypes, slotsOf } from './elements.js';
import { guardFormula } from './formula-guard.js';

const line = (values: readonly Json[]): string =>
  stringify(
    [values.map((value) => (value === null ? '' : typeof value === 'number' ? value : guardFormula(asText(value))))],
    {
      // A spreadsheet that splits at another sign must not find a new cell inside this one.
      quoted_match: /[;\t\r]/,
    },
  );

/** The byte-order mark tells spreadsheets that the file is UTF-8. */
export function* csv(graph: Graph, contents: Contents): Generator<string> {
  const elements = graph[contents];
  const types = propertyTypes(elements);
  const names = [...types.keys()];
  const headers = names.map((name) => (types.get(name) === 'duration' ? `${name}:${DURATION_TYPE}` : name));
  yield `\ufeff${line([...(contents === 'cities' ? ['_id', '_labels'] : ['_id', '_from', '_to', '_label']), ...headers])}`;
  for (const slot of slotsOf(elements)) {
    const fixed =
      contents === 'cities'
        ? [graph.cityLabels(slot).join(';')]
        : [graph.cities.id(graph.roadFrom(slot)), graph.cities.id(graph.roadTo(slot)), graph.roadLabel(slot)];
    yield line([elements.id(slot), ...fixed, ...names.map((name) => readKey(elements.properties(slot), name))]);
  }
}
