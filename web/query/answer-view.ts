import type { Api, Route } from '../api.js';
import { element, Latest, messageOf, say } from '../dom.js';
import type { BaseMap, MapClick } from '../map/base-map.js';
import { asGraphql } from './as-graphql.js';
import { cellOf } from './cells.js';
import { Inspector } from './inspector.js';
import { planPicture } from './plan-picture.js';
import { readingOf } from './reading.js';
import { explain, fieldAdvisedBy, type ResultKind, type Statement, type Table } from './requests.js';
import { type Drawing, NO_DRAWING, ResultLayers } from './result-layers.js';
import { RouteList } from './route-list.js';
import { drawingOf, MAX_DRAWN } from './table-drawing.js';
import { copyButton, fold, note, pagedTable } from './widgets.js';

const MAX_LABELS = 40;
const PLAN_OF_TABLE =
  'This is the plan that finds the matches. It leaves out the columns and grouping of the last RETURN.';

/** Shows an answer in the panel and on the map. */
export class AnswerView {
  readonly view: HTMLElement;
  readonly inspector: Inspector;
  private readonly status = element('p', { id: 'query-status', role: 'status' });
  private readonly warnings = element('ul', { id: 'query-warnings', ariaLive: 'polite' });
  private readonly result = element('div', { id: 'query-result' });
  private readonly leftOut = note('The layout has room for only a part of this answer.');
  private readonly picture = element('div');
  private readonly plan = fold('query-plan', 'Plan', this.picture);
  private readonly graphql = element('pre', { id: 'query-graphql' });
  private readonly same = fold(
    'query-same',
    'The same question',
    this.graphql,
    copyButton(this.graphql, 'Copy GraphQL'),
  );
  private readonly layers: ResultLayers;
  private readonly explaining = new Latest();
  private asked: { statement: Statement; kind: ResultKind } | undefined;
  /** The graph that the answer is from, which the text may have chosen. */
  private graph = '';
  private chosenRoute = 0;

  constructor(
    private readonly api: Api,
    private readonly map: BaseMap,
    private readonly mappedGraph: () => string,
  ) {
    this.layers = new ResultLayers(map, 'query-found');
    this.inspector = new Inspector(api, map, mappedGraph);
    this.plan.addEventListener('toggle', () => void this.showPlan());
    this.view = element('div', {}, this.status, this.warnings, this.result, this.leftOut, this.plan, this.same);
    this.leftOut.hidden = this.plan.hidden = this.same.hidden = true;
  }

  say(message: string, warnings: readonly string[] = [], isFailure = false): void {
    say(this.status, message, isFailure);
    this.warnings.replaceChildren(...warnings.map((warning) => element('li', {}, warning)));
  }

  /** Scrolls as little as it takes to see the answer. */
  reveal(): void {
    for (const part of [this.result, this.status]) part.scrollIntoView({ block: 'nearest' });
  }

  clear(): void {
    this.asked = undefined;
    this.chosenRoute = 0;
    this.explaining.next();
    this.leftOut.hidden = this.plan.hidden = this.same.hidden = true;
    this.result.replaceChildren();
    this.inspector.close();
    this.layers.draw(NO_DRAWING);
    this.map.pinLabels([]);
  }

  /** Starts the answer to a statement. */
  begin(statement: Statement, kind: ResultKind): void {
    this.clear();
    this.asked = { statement, kind };
    this.graph = readingOf(statement.text).graph ?? statement.graph;
    this.graphql.textContent = asGraphql(statement, kind);
    [this.same.hidden, this.plan.hidden] = [false, kind === 'execute'];
    void this.showPlan();
  }

  /** An update leaves the map where it is, and keeps the reader's place in the list. */
  showRoutes(routes: readonly Route[], isUpdate: boolean): void {
    const list: RouteList = new RouteList(routes, this.inspector.of(this.graph), (index) => {
      this.chosenRoute = index;
      const { cities } = routes[index];
      const others = routes.map((route, each) => ({ ...route, isFaint: true, onClick: () => list.choose(each) }));
      const ends = [cities[0], cities[cities.length - 1]];
      this.draw({ strokes: [...others.toSpliced(index, 1), routes[index]], cities: ends }, [
        ...ends,
        ...cities.filter(({ name }) => name !== null),
      ]);
    });
    const hadFocus = this.result.contains(document.activeElement);
    this.result.replaceChildren(...(routes.length > 0 ? [list.view, ...this.noteOnGraph()] : []));
    if (routes.length > 0) list.choose(Math.min(this.chosenRoute, routes.length - 1));
    else this.draw(NO_DRAWING);
    if (hadFocus) this.result.querySelector<HTMLElement>(':checked')?.focus();
    if (!isUpdate) this.layers.fit();
  }

  async showTable(table: Table, signal: AbortSignal): Promise<void> {
    if (table.rows.length === 0) return;
    const open = this.inspector.of(this.graph);
    const list = pagedTable('Rows', table.columns, table.rows, (row) => row.map((value) => cellOf(value, open)));
    this.result.replaceChildren(list, ...this.noteOnGraph());
    try {
      const drawing = await drawingOf(this.api, this.graph, table, open.road, signal);
      if (signal.aborted) return;
      this.draw(drawing);
      this.layers.fit();
      if (!drawing.isComplete)
        this.result.append(
          note(`The map shows no more than the first ${MAX_DRAWN.toLocaleString('en')} cities and roads.`),
        );
    } catch (error) {
      if (!signal.aborted) this.result.append(note(`The rows are not on the map. ${messageOf(error)}`));
    }
  }

  /** Cities come before lines, and the answer's before the map's. */
  click({ place, city, roadId }: MapClick): void {
    const open = this.inspector.of(this.mappedGraph());
    const clicked = this.layers.cityAt(place) ?? city;
    const onStroke = this.layers.strokeAt(place)?.onClick;
    if (clicked) open.city(clicked.id);
    else if (onStroke) onStroke();
    else if (roadId !== undefined) open.road(roadId);
    else this.inspector.close();
  }

  private draw(drawing: Drawing, named = drawing.cities): void {
    if (this.graph !== this.mappedGraph()) return;
    this.leftOut.hidden = this.layers.draw(drawing);
    this.map.pinLabels(named.slice(0, MAX_LABELS));
  }

  private noteOnGraph(): Node[] {
    return this.graph === this.mappedGraph()
      ? []
      : [note(`This is from the graph "${this.graph}", which the map does not show.`)];
  }

  /** `explain` runs the query once more, so it is asked only while the plan is open. */
  private async showPlan(): Promise<void> {
    const signal = this.explaining.next();
    if (!this.plan.open || this.plan.hidden || this.asked === undefined) return;
    const { statement, kind } = this.asked;
    this.picture.replaceChildren(note('Running it again to time each step…'));
    const content = await explain(this.api, statement, signal).then(
      (explanation) => [...(kind === 'table' ? [note(PLAN_OF_TABLE)] : []), ...planPicture(explanation)],
      (error) => [
        note(
          fieldAdvisedBy(error) ? 'Only a query that finds one path for each row has a plan here.' : messageOf(error),
        ),
      ],
    );
    if (!signal.aborted) this.picture.replaceChildren(...content);
  }
}
