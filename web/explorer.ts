import { type Answer, type Api, ApiError, CITY_FIELDS, type City, type Route } from './api.js';
import { CityPicker } from './city-picker.js';
import { byId, counted, element, Latest, messageOf, onSubmit, say } from './dom.js';
import { Editing } from './editing.js';
import { type GraphInfo, MapView } from './map-view.js';
import {
  argumentsOf,
  asGql,
  asGraphql,
  MAX_ROUTES,
  putInUrl,
  type Question,
  questionInUrl,
  SELECTORS,
  takesCost,
  takesK,
} from './question.js';
import { MAX_TABLE_ROWS, showRoutes, showTable, type Table } from './results.js';
import { TextEditor } from './text-editor.js';

const field = (id: string): HTMLInputElement => byId(id);
const askChoices = (): HTMLInputElement[] => [...document.querySelectorAll<HTMLInputElement>('[name=ask]')];

/** Ties the question in the forms to its answer on the map and in the table. */
export class Explorer {
  private graphName = '';
  private hasRestrictions = false;
  private readonly pickers: readonly CityPicker[];
  private readonly map: MapView;
  private readonly editing: Editing;
  private readonly editor = new TextEditor();
  private readonly asking = new Latest();
  private readonly status = byId('status');

  constructor(private readonly api: Api) {
    const graph = (): string => this.graphName;
    this.pickers = ['from', 'to'].map((id) => new CityPicker(id, api, graph));
    this.map = new MapView(api, (city) => this.pick(city));
    this.editing = new Editing({
      api,
      graph,
      pickedEnds: () => this.pickedEnds(),
      reload: (name, isReplaced) => this.switchTo(name, isReplaced),
    });
    field('selector').append(
      ...Object.entries(SELECTORS).map(([value, [label]]) => element('option', { value }, label)),
    );
    for (const id of ['route-form', 'text-form']) onSubmit(byId(id), () => this.ask(true));
    for (const control of [byId('route-form'), ...askChoices()])
      control.addEventListener('change', () => void this.ask(false));
    field('graph').addEventListener(
      'change',
      () => void this.switchTo(field('graph').value).catch((error) => this.fail(error)),
    );
  }

  /** Takes up the question in the URL. */
  async start(): Promise<void> {
    const { graph, ask, from, to, selector, k, cost, direction, text, result } = questionInUrl();
    for (const choice of askChoices()) choice.checked = choice.value === (ask === 'text' ? 'text' : 'route');
    for (const [id, value] of Object.entries({ k, text, 'result-kind': result })) field(id).value = value;
    field('either-way').checked = direction !== '';
    say(this.status, 'Loading…');
    try {
      await this.loadGraph(graph);
      await this.offerCosts();
      for (const [id, value] of Object.entries({ selector, cost })) if (value !== '') field(id).value = value;
      for (const [index, id] of [from, to].entries()) this.pickers[index].set(undefined, id);
      await this.ask(false);
    } catch (error) {
      this.fail(error);
    }
  }

  private async switchTo(name: string, isReplaced = false): Promise<void> {
    const isAnother = isReplaced || name !== this.graphName;
    await this.loadGraph(name, isReplaced);
    if (isAnother || field('cost').value === '') await this.offerCosts();
    if (!isAnother) return;
    for (const picker of this.pickers) picker.set(undefined);
    await this.ask(false);
  }

  private async loadGraph(name: string, isReplaced = false): Promise<void> {
    const query =
      'query ($name: String!) { graphs { name } graph(name: $name) { name cityCount roadCount credit bounds { west south east north } } }';
    const { graphs, graph } = (await this.api.ask<{ graphs: GraphInfo[]; graph: GraphInfo | null }>(query, { name }))
      .data;
    field('graph').replaceChildren(...graphs.map((each) => element('option', { value: each.name }, each.name)));
    field('graph').value = name;
    if (graph === null) throw new Error(`There is no graph named "${name}". Choose another above.`);
    this.graphName = name;
    this.hasRestrictions = await this.findRestrictions();
    byId('counts').textContent = `${counted(graph.cityCount, 'city', 'cities')}, ${counted(graph.roadCount, 'road')}`;
    await this.map.show(graph, isReplaced);
  }

  private async findRestrictions(): Promise<boolean> {
    const query = 'query ($graph: String!) { restrictions(graph: $graph) { totalCount } }';
    const { data } = await this.api.ask<{ restrictions: { totalCount: number } }>(query, { graph: this.graphName });
    return data.restrictions.totalCount > 0;
  }

  /** Suggests the numeric properties of the first roads, and starts with one of them. */
  private async offerCosts(): Promise<void> {
    const query = 'query ($graph: String!) { roads(graph: $graph) { nodes { properties } } }';
    const { nodes } = (
      await this.api.ask<{ roads: { nodes: { properties: object }[] } }>(query, { graph: this.graphName })
    ).data.roads;
    const numeric = nodes.flatMap(({ properties }) =>
      Object.entries(properties).filter(([, value]) => typeof value === 'number'),
    );
    const names = [
      ...new Set(numeric.map(([name]) => (/^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``))),
    ];
    byId('cost-options').replaceChildren(...names.map((value) => element('option', { value })));
    field('cost').value = names.find((name) => /^(?:distance|dist|length|cost|weight)$/.test(name)) ?? names[0] ?? '';
    field('selector').value = names.length > 0 ? 'ANY_CHEAPEST' : 'ANY_SHORTEST';
  }

  private pickedEnds(): Promise<(City | undefined)[]> {
    return Promise.all(this.pickers.map((picker) => picker.resolve()));
  }

  /** Clicks fill From, then To, then start over. */
  private pick(city: City): void {
    const [from, to] = this.pickers;
    const isSecond = from.city !== undefined && to.city === undefined;
    to.set(isSecond ? city : undefined);
    if (!isSecond) from.set(city);
    askChoices()[0].checked = true;
    void this.ask(false);
  }

  private question(): Question {
    const [from, to] = this.pickers.map(({ city }) => city?.id ?? '');
    const [selector, k, cost, text, result] = ['selector', 'k', 'cost', 'text', 'result-kind'].map(
      (id) => field(id).value,
    );
    const ask = askChoices().find(({ checked }) => checked)?.value ?? 'route';
    return {
      graph: this.graphName,
      ask,
      from,
      to,
      selector,
      k,
      cost,
      direction: field('either-way').checked ? 'ANY' : '',
      text,
      result,
    };
  }

  /** A statement that writes runs only when it is `submitted`. */
  private async ask(submitted: boolean): Promise<void> {
    const signal = this.asking.next();
    const { ask, selector } = this.question();
    [byId('route-form').hidden, byId('text-form').hidden] = [ask === 'text', ask !== 'text'];
    [field('k').disabled, field('cost').disabled] = [!takesK(selector), !takesCost(selector)];
    this.editor.clearMark();
    try {
      if (ask === 'route') await this.pickedEnds();
      if (signal.aborted) return;
      const question = this.question();
      putInUrl(question);
      const missing = whatIsMissing(question, submitted);
      this.showQuestion(missing ? undefined : question);
      if (missing) this.present([], false);
      say(this.status, missing ?? 'Searching…');
      if (!missing)
        await (ask === 'text' && question.result !== 'paths'
          ? this.runStatement(question, signal)
          : this.followRoutes(question, signal));
    } catch (error) {
      if (!signal.aborted) this.fail(error);
    }
  }

  private async followRoutes(question: Question, signal: AbortSignal): Promise<void> {
    // One more than is shown tells whether there are more.
    const selection = `{ paths(${argumentsOf(question)}, limit: ${MAX_ROUTES + 1}) { cost roadIds geometry cities { ${CITY_FIELDS} } } }`;
    let shown = '';
    const show = ({ data: { paths }, warnings }: Answer<{ paths: Route[] }>, when: string, fits: boolean): void => {
      if (JSON.stringify(paths) === shown) return;
      shown = JSON.stringify(paths);
      this.present(paths.slice(0, MAX_ROUTES), fits);
      const count =
        paths.length > MAX_ROUTES
          ? `The first ${MAX_ROUTES} routes`
          : paths.length === 0
            ? 'No route'
            : counted(paths.length, 'route');
      say(this.status, [`${count} ${when}.`, ...warnings].join('\n'));
    };
    const start = performance.now();
    const answer = await this.api.ask<{ paths: Route[] }>(selection, {}, signal);
    if (signal.aborted) return;
    show(answer, `in ${(performance.now() - start).toFixed(0)} ms, round trip`, true);
    this.api.follow<{ paths: Route[] }>(`subscription ${selection}`, {}, signal, (read) => {
      try {
        show(read(), `after a change at ${new Date().toLocaleTimeString()}`, false);
      } catch (error) {
        shown = '';
        say(this.status, messageOf(error), true);
      }
    });
  }

  private async runStatement({ graph, text, result }: Question, signal: AbortSignal): Promise<void> {
    const counts = 'citiesInserted roadsInserted citiesUpdated roadsUpdated citiesDeleted roadsDeleted';
    const operation =
      result === 'table'
        ? 'query ($graph: String!, $text: String!) { table(graph: $graph, query: $text) { columns rows } }'
        : `mutation ($graph: String!, $text: String!) { execute(graph: $graph, statement: $text) { ${counts} table { columns rows } } }`;
    const { data, warnings } = await this.api.ask<{ table?: Table; execute?: { table: Table | null } }>(
      operation,
      { graph, text },
      signal,
    );
    const { table, ...changes } = data.execute ?? data;
    this.present([], false);
    if (table) showTable(table);
    const changed = Object.entries(changes).flatMap(([name, count]) =>
      count ? [`${count} ${name.replace(/[A-Z]/, ' $&').toLowerCase()}`] : [],
    );
    const rows = table
      ? [
          `${counted(table.rows.length, 'row')}${table.rows.length > MAX_TABLE_ROWS ? `, the first ${MAX_TABLE_ROWS} shown` : ''}`,
        ]
      : [];
    say(this.status, [`${[...changed, ...rows].join(', ') || 'Done'}.`, ...warnings].join('\n'));
    if (data.execute) await this.loadGraph(graph);
  }

  private present(routes: readonly Route[], fits: boolean): void {
    const picked = this.question().ask === 'route' ? this.pickers.flatMap(({ city }) => city ?? []) : [];
    const choose = (index: number, isFitted = false): void => {
      const cities = routes[index]?.cities;
      this.map.drawRoutes(routes, index, cities ? [cities[0], cities[cities.length - 1]] : picked, isFitted);
      this.editing.offerRoadsOf(routes[index]);
    };
    showRoutes(routes, choose);
    choose(0, fits);
  }

  private showQuestion(question: Question | undefined): void {
    byId('as-text').hidden = question === undefined || (question.ask === 'text' && question.result !== 'paths');
    if (question === undefined) return;
    byId('as-graphql').textContent = asGraphql(question);
    byId('gql-snippet').hidden = question.ask === 'text';
    byId('as-gql').textContent = asGql(question, this.hasRestrictions);
  }

  private fail(error: unknown): void {
    this.present([], false);
    // The excerpt with its caret is left out, since the place is marked in the box itself.
    say(this.status, messageOf(error).replace(/\n\n(Line \d+, column \d+):\n[\s\S]*/, ' ($1)'), true);
    const { line, column } = error instanceof ApiError ? error.details : { line: undefined, column: undefined };
    if (line && column && this.question().ask === 'text') this.editor.mark(line, column);
  }
}

function whatIsMissing(
  { ask, from, to, selector, cost, text, result }: Question,
  submitted: boolean,
): string | undefined {
  if (ask === 'text') {
    if (text.trim() === '') return 'Write a query, such as MATCH p = ANY SHORTEST (a)->{1,3}(b) RETURN p LIMIT 5';
    return result === 'execute' && !submitted ? 'Press Run to make the changes.' : undefined;
  }
  if (from === '' || to === '')
    return `Pick the ${from === '' ? 'first' : 'last'} city: click it on the map, or search for it.`;
  return takesCost(selector) && cost.trim() === ''
    ? 'Give a cost, such as distance, or choose "Fewest roads".'
    : undefined;
}
