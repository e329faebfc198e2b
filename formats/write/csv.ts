import { stringify } from 'csv-stringify/sync';
import { type Graph, type Json, readKey } from '../../engine/graphs.js';
import { DURATION_TYPE, VALUE_TYPE } from '../annotations.js';
import { isNullWord, readBoolean } from '../columns/numbers.js';
import { labelsAsText } from '../label-text.js';
import type { Contents } from '../records.js';
import { asText, propertyKinds, slotsOf, type ValueKind } from './elements.js';
import { guardFormula } from './formula-guard.js';

interface Cell {
  readonly text: string;
  readonly isQuoted: boolean;
}

function line(cells: readonly Cell[]): string {
  return stringify([cells], {
    cast: {
      object: ({ text, isQuoted }) => ({
        value: String(text),
        quoted: isQuoted === true,
        quoted_empty: isQuoted === true,
      }),
    },
    // A spreadsheet that splits at another sign must not find a new cell inside this one, nor trim it.
    quoted_match: /[;\t\r]|^\s|\s$/,
  });
}

const textCell = (text: string, isQuoted = false): Cell => ({ text: guardFormula(text), isQuoted });

/** Quotes tell the import that a cell is text, and mean nothing to other programs. */
function valueCell(value: Json, isAmongOthers: boolean): Cell {
  if (value === null || typeof value === 'boolean') return { text: String(value ?? ''), isQuoted: false };
  // Written out in full, a large float would look like a code.
  if (typeof value === 'number')
    return { text: Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value), isQuoted: false };
  const text = asText(value);
  const isLikeValue =
    /^(?:[+\-−.,]?[\d.,][\d\s.,'’eE+-]*)?$/.test(text) || isNullWord(text) || readBoolean(text) !== undefined;
  return textCell(text, isAmongOthers || isLikeValue);
}

function headerOf(name: string, kinds: ReadonlySet<ValueKind>): string {
  if (kinds.has('duration') && kinds.size === 1) return `${name}:${DURATION_TYPE}`;
  const isMisread =
    /^(?:|_start)$|:wayline_\w+$/.test(name) || (name === 'name' && (kinds.has('number') || kinds.has('boolean')));
  return isMisread ? `${name}:${VALUE_TYPE}` : name;
}

/** The byte-order mark tells spreadsheets that the file is UTF-8. */
export function* csv(graph: Graph, contents: Contents): Generator<string> {
  const elements = graph[contents];
  const columns = [...propertyKinds(elements)].map(([name, kinds]) => {
    const header = headerOf(name, kinds);
    return { name, header, isMixed: kinds.size > 1 };
  });
  const roles = contents === 'cities' ? ['_id', '_labels'] : ['_id', '_from', '_to', '_label'];
  yield `\ufeff${line([...roles, ...columns.map(({ header }) => header)].map((text) => textCell(text)))}`;
  for (const slot of slotsOf(elements)) {
    const fixed =
      contents === 'cities'
        ? [labelsAsText(graph.cityLabels(slot))]
        : [graph.cities.id(graph.roadFrom(slot)), graph.cities.id(graph.roadTo(slot)), graph.roadLabel(slot)];
    const properties = elements.properties(slot);
    const values = columns.map(({ name, isMixed }) => valueCell(readKey(properties, name), isMixed));
    yield line([...[elements.id(slot), ...fixed].map((text) => textCell(text)), ...values]);
  }
}
