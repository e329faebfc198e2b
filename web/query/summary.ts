import type { Api } from '../api.js';
import { element } from '../dom.js';
import { asName } from './tokens.js';
import { action, note, pagedTable } from './widgets.js';

interface Counted {
  readonly name: string;
  readonly count: number;
  /** Labels have none. */
  readonly types?: readonly string[];
}

export interface ElementSummary {
  readonly labels: readonly Counted[];
  readonly properties: readonly Counted[];
}

export interface Summary {
  readonly citySummary: ElementSummary;
  readonly roadSummary: ElementSummary;
}

const NOTHING: ElementSummary = { labels: [], properties: [] };
export const NO_SUMMARY: Summary = { citySummary: NOTHING, roadSummary: NOTHING };

export const typesOf = ({ types }: Counted): string => types?.join(', ').toLowerCase() ?? 'label';

export async function askSummary(api: Api, name: string, signal: AbortSignal): Promise<Summary> {
  const fields = '{ labels { name count } properties { name count types } }';
  const query = `query ($name: String!) { graph(name: $name) { citySummary ${fields} roadSummary ${fields} } }`;
  return (await api.ask<{ graph: Summary | null }>(query, { name }, signal)).data.graph ?? NO_SUMMARY;
}

export function summaryView({ citySummary, roadSummary }: Summary, insert: (text: string) => void): Node[] {
  const viewOf = (title: string, { labels, properties }: ElementSummary): Node =>
    labels.length + properties.length === 0
      ? note(`${title} have no labels or properties.`)
      : pagedTable(
          `Labels and properties of ${title}`,
          [title, 'Type', 'Count'],
          [...labels, ...properties],
          (item) => {
            const prefix = item.types ? '' : ':';
            const name = element(
              'span',
              { className: item.types ? 'query-property' : 'query-label' },
              prefix + item.name,
            );
            return [
              action(name, () => insert(prefix + asName(item.name))),
              typesOf(item),
              element('span', { className: 'query-figure' }, item.count.toLocaleString('en')),
            ];
          },
        );
  return [note('Choose a name to put it in the query.'), viewOf('Cities', citySummary), viewOf('Roads', roadSummary)];
}
