import type { Api } from './api.js';
import { byId, counted, element, messageOf, say } from './dom.js';
import { Editing } from './editing.js';
import { BaseMap, type GraphInfo } from './map/base-map.js';
import { Planner } from './plan/planner.js';
import { QueryPanel, type QueryState } from './query/query-panel.js';

const NO_QUERY: QueryState = { text: '', result: 'paths', parameters: '' };

/** The shell: the graph, the two tabs that share its map, and the link that keeps them all. */
export class Explorer {
  private graphName = '';
  private queryState = NO_QUERY;
  private opening: Promise<unknown> = Promise.resolve();
  private readonly graphs = byId<HTMLSelectElement>('graph');
  private readonly tabs = [...document.querySelectorAll<HTMLInputElement>('[name=ask]')];
  private readonly map: BaseMap;
  private readonly planner: Planner;
  private readonly queries: QueryPanel;

  constructor(private readonly api: Api) {
    this.map = new BaseMap(api, byId('map'), byId('map-status'), byId('map-credit'));
    const editing = new Editing({
      api,
      graph: () => this.graphName,
      ends: () => [this.planner.plan.from, this.planner.plan.to],
      reload: (name, isReplaced) =>
        isReplaced || name !== this.graphName ? this.open(name, isReplaced) : this.refresh(),
    });
    this.planner = new Planner(api, this.map, {
      onState: () => this.writeLink(),
      onChosen: (trip) => editing.offerRoadsOf(trip),
    });
    this.queries = new QueryPanel(api, this.map, byId('query'), {
      onState: (state) => {
        this.queryState = state;
        this.writeLink();
      },
      onWritten: () => this.refresh(),
    });
    this.map.onClick((click) =>
      this.isQuerying ? this.queries.click(click) : this.planner.gestures.click(click.place, click.city),
    );
    this.map.leaflet.on('contextmenu', ({ latlng }) => {
      if (!this.isQuerying) this.planner.gestures.openMenu(latlng, this.map.cityNear(latlng));
    });
    for (const tab of this.tabs) tab.onchange = () => this.activateTab();
    this.graphs.onchange = () => void this.report(this.open(this.graphs.value));
  }

  private get isQuerying(): boolean {
    return this.tabs[1].checked;
  }

  /** Takes up the question in the URL. */
  start(): Promise<void> {
    const link = new URLSearchParams(location.search);
    this.tabs[link.get('ask') === 'text' ? 1 : 0].checked = true;
    this.queryState = {
      text: link.get('text') ?? '',
      // A link must never write.
      result: link.get('result') === 'table' ? 'table' : 'paths',
      parameters: link.get('parameters') ?? '',
    };
    this.layOutTab();
    return this.report(this.open(link.get('graph') ?? 'default', false, link));
  }

  private async report(opening: Promise<void>): Promise<void> {
    say(byId('page-status'), '');
    try {
      await opening;
    } catch (error) {
      say(byId('page-status'), messageOf(error), true);
      say(byId('status'), '');
    }
  }

  /** Graphs open one after another, so that the map and both tabs end on the same one. */
  private open(name: string, isReplaced = false, link = new URLSearchParams()): Promise<void> {
    const opened = this.opening.then(() => this.openNow(name, isReplaced, link));
    this.opening = opened.catch(() => undefined);
    return opened;
  }

  private async openNow(name: string, isReplaced: boolean, link: URLSearchParams): Promise<void> {
    const graph = await this.readGraph(name);
    this.planner.deactivate();
    this.queries.deactivate();
    this.graphName = name;
    await Promise.all([this.map.show(graph, isReplaced), this.planner.open(graph, link), this.queries.setGraph(name)]);
    this.activateTab();
  }

  /** After a write to the graph that is shown. */
  private async refresh(): Promise<void> {
    const graph = await this.readGraph(this.graphName);
    await this.map.show(graph);
    await this.planner.refresh(graph);
  }

  private async readGraph(name: string): Promise<GraphInfo> {
    const query = `query ($name: String!) {
      graphs { name } graph(name: $name) { name cityCount roadCount credit bounds { west south east north } } }`;
    const { graphs, graph } = (await this.api.ask<{ graphs: GraphInfo[]; graph: GraphInfo | null }>(query, { name }))
      .data;
    this.graphs.replaceChildren(...graphs.map((each) => element('option', { value: each.name }, each.name)));
    this.graphs.value = name;
    if (graph === null) throw new Error(`There is no graph named "${name}". Choose another above.`);
    byId('counts').textContent = `${counted(graph.cityCount, 'city', 'cities')}, ${counted(graph.roadCount, 'road')}`;
    return graph;
  }

  private layOutTab(): void {
    [byId('plan').hidden, byId('query').hidden] = [this.isQuerying, !this.isQuerying];
    document.body.classList.toggle('querying', this.isQuerying);
    this.map.leaflet.invalidateSize({ animate: false });
  }

  private activateTab(): void {
    this.layOutTab();
    if (this.graphName === '') return;
    (this.isQuerying ? this.planner : this.queries).deactivate();
    if (this.isQuerying) this.queries.activate(this.queryState);
    else this.planner.activate();
    this.writeLink();
  }

  private writeLink(): void {
    const own = { graph: this.graphName, ask: this.isQuerying ? 'text' : 'route', ...this.queryState };
    const usual: Record<string, string> = { graph: 'default', ask: 'route', ...NO_QUERY };
    const changed = Object.entries(own).filter(([name, value]) => value !== usual[name]);
    const search = String(new URLSearchParams([...changed, ...this.planner.link])).replaceAll('%2C', ',');
    history.replaceState(null, '', search ? `?${search}` : location.pathname);
  }
}
