import { type Api, nameOf } from './api.js';
import { byId, element, messageOf, onSubmit, say } from './dom.js';
import type { Trip } from './plan/answers.js';
import { isCity, type Place } from './plan/plan.js';

export interface EditingHost {
  readonly api: Api;
  graph(): string;
  ends(): readonly (Place | undefined)[];
  /** Reads the graphs again, and shows the named one. */
  reload(graph: string, isReplaced?: boolean): Promise<void>;
}

/** The forms that write, and files dropped on the page. */
export class Editing {
  private readonly status = byId('edit-status');

  constructor(private readonly host: EditingHost) {
    const numberIn = (fields: FormData, name: string): number | null =>
      fields.get(name) === '' ? null : Number(fields.get(name));
    this.onForm('change-road', async (fields) => {
      const update = {
        id: fields.get('id'),
        properties: { [String(fields.get('property'))]: numberIn(fields, 'value') },
      };
      await this.mutate('updateRoads', 'updates', 'PropertyUpdate', update);
      return 'Changed the road.';
    });
    this.onForm('add-city', async (fields) => {
      const city = {
        id: fields.get('id') || null,
        name: fields.get('name'),
        latitude: numberIn(fields, 'latitude'),
        longitude: numberIn(fields, 'longitude'),
      };
      await this.mutate('insertCities', 'cities', 'CityInput', city);
      return `Added ${city.name}.`;
    });
    this.onForm('add-road', async (fields) => {
      const [from, to] = host.ends();
      if (!from || !to || !isCity(from) || !isCity(to))
        throw new Error('Pick two cities first, as the start and the end.');
      const road = {
        from: from.id,
        to: to.id,
        distance: numberIn(fields, 'distance'),
        toll: numberIn(fields, 'toll'),
        twoWay: fields.has('twoWay'),
      };
      await this.mutate('insertRoads', 'roads', 'RoadInput', road);
      return `Added a road from ${nameOf(from)} to ${nameOf(to)}.`;
    });
    this.onForm('import', (fields) => this.upload(fields.getAll('files') as File[], fields));
    this.acceptDrops();
  }

  offerRoadsOf(trip: Trip | undefined): void {
    const select = byId<HTMLFormElement>('change-road').querySelector('select') as HTMLSelectElement;
    const before = select.value;
    const options = trip?.legs.flatMap(({ steps, cities }) =>
      steps.map(({ road: { id }, to }, i) =>
        element('option', { value: id, selected: id === before }, `${nameOf(cities[i])} → ${nameOf(to)}`),
      ),
    );
    select.replaceChildren(...(options ?? []));
  }

  private onForm(id: string, write: (fields: FormData) => Promise<string>): void {
    onSubmit(byId(id), (fields) => this.report(() => write(fields)));
  }

  private async report(write: () => Promise<string>): Promise<void> {
    say(this.status, 'Working…');
    try {
      say(this.status, await write());
    } catch (error) {
      say(this.status, messageOf(error), true);
    }
  }

  private async mutate(field: string, argument: string, type: string, item: object): Promise<void> {
    const graph = this.host.graph();
    await this.host.api.ask(
      `mutation ($graph: String!, $item: ${type}!) { ${field}(graph: $graph, ${argument}: [$item]) { id } }`,
      { graph, item },
    );
    await this.host.reload(graph);
  }

  /** Options are the command's flags, as its messages name them: `--from-column a --two-way`. */
  private async upload(files: readonly File[], fields: FormData): Promise<string> {
    const options = new URLSearchParams({ graph: String(fields.get('graph') || this.host.graph()) });
    for (const flag of String(fields.get('options')).split(/(?:^|\s)--/)) {
      const [, name, value] = /^([\w-]+)[\s=]*["']?(.*?)["']?$/.exec(flag.trim()) ?? [];
      if (name !== undefined) options.append(name, value);
    }
    const { graph, text } = await this.host.api.upload(files, options);
    if (!options.has('dry-run')) await this.host.reload(graph, options.has('replace'));
    return text;
  }

  private acceptDrops(): void {
    const form = byId<HTMLFormElement>('import');
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      document.addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        document.body.classList.toggle('dropping', type === 'dragover');
        if (type !== 'drop') return;
        // Kept in the form, so that a failed import can be tried again with options.
        (form.elements.namedItem('files') as HTMLInputElement).files = event.dataTransfer.files;
        byId<HTMLDetailsElement>('editing').open = true;
        form.scrollIntoView();
        form.requestSubmit();
      });
    }
  }
}
