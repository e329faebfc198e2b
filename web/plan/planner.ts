import './plan.css';
import type { Api } from '../api.js';
import { byId, Latest, say } from '../dom.js';
import type { BaseMap, GraphInfo } from '../map/base-map.js';
import type { Trip } from './answers.js';
import { inBestOrder } from './best-order.js';
import { explainFailure } from './explanations.js';
import { Gestures } from './gestures.js';
import { type GraphFacts, NO_FACTS, readFacts } from './graph-facts.js';
import { Inquiry } from './inquiry.js';
import { linkOf, planInLink } from './link.js';
import { OptionsForm } from './options-form.js';
import { Overlay } from './overlay.js';
import { PlaceSearch } from './place-search.js';
import { PlacesForm } from './places-form.js';
import { EMPTY_PLAN, type Plan } from './plan.js';
import { requestOf } from './request.js';
import { type Outcome, Results } from './results.js';
import { showSameQuestion } from './same-question.js';

interface PlannerHost {
  /** The link has changed. */
  onState(): void;
  onChosen(trip: Trip | undefined): void;
}

/** The plan that a graph starts with. A first service area spans a few roads, or five minutes of streets. */
function usualPlan({ measures: [first, second], isStreetMap }: GraphFacts): Plan {
  const [cost, secondCost] = [first?.expression ?? '', second?.expression ?? ''];
  const within = isStreetMap ? 300 : 3 * Number(Math.abs(first?.mean || 1).toPrecision(1));
  return { ...EMPTY_PLAN, cost, secondCost, budgetOn: secondCost || cost, within: Number(within.toPrecision(2)) };
}

/** Holds the plan, and keeps the forms, the map and the answer in step with it. */
export class Planner {
  plan = EMPTY_PLAN;
  facts = NO_FACTS;
  readonly search: PlaceSearch;
  readonly gestures: Gestures;
  private readonly forms: readonly { show(plan: Plan): void }[];
  private readonly overlay: Overlay;
  private readonly results: Results;
  private readonly status = byId('status');
  private readonly asking = new Latest();
  private outcome: Outcome | undefined;
  private isActive = false;
  /** What was wrong with the link. It shows until the plan changes. */
  private faults: readonly string[] = [];

  constructor(
    private readonly api: Api,
    private readonly map: BaseMap,
    private readonly host: PlannerHost,
  ) {
    const onChoose = (index: number): void => this.choose(index);
    this.search = new PlaceSearch(api, () => this.facts.name);
    this.overlay = new Overlay(map, { onChoose, onDrop: (slot, place) => this.gestures.drop(slot, place) });
    this.gestures = new Gestures(map, this.overlay.renderer, this);
    this.results = new Results(this.overlay, onChoose);
    this.forms = [new PlacesForm(this), new OptionsForm(this)];
    byId('best-order').onclick = () => void this.orderStops().catch((error) => this.complain(error));
  }

  get link(): [name: string, value: string][] {
    return linkOf(this.plan, usualPlan(this.facts));
  }

  /** Starts over with the plan in `link`. */
  async open({ name, credit }: GraphInfo, link: URLSearchParams): Promise<void> {
    this.deactivate();
    this.facts = await readFacts(this.api, name, credit);
    const { plan, faults } = await planInLink(link, usualPlan(this.facts), this.search);
    [this.plan, this.faults] = [plan, faults];
    this.present(undefined);
  }

  /** After a write, which may have brought the first costs or positions. */
  async refresh({ name, credit }: GraphInfo): Promise<void> {
    const hadCosts = this.facts.measures.length > 0;
    this.facts = await readFacts(this.api, name, credit);
    const { cost, secondCost, budgetOn } = usualPlan(this.facts);
    if (!hadCosts && this.plan.cost === '') this.plan = { ...this.plan, cost, secondCost, budgetOn };
    this.update(false);
  }

  activate(): void {
    this.isActive = true;
    this.overlay.setVisible(true);
    this.update(true);
  }

  deactivate(): void {
    this.isActive = false;
    this.asking.next();
    this.gestures.cancel();
    this.overlay.setVisible(false);
    this.map.pinLabels([]);
  }

  change(changes: Partial<Plan>, movesMap = true): void {
    this.plan = { ...this.plan, chosen: 0, ...changes };
    this.faults = [];
    this.update(movesMap && ['from', 'to', 'stops', 'view', 'within'].some((key) => key in changes));
  }

  changeOnMap(changes: Partial<Plan>): void {
    this.change(changes, false);
    this.revealAnswer();
  }

  complain(error: unknown): void {
    say(this.status, explainFailure(error), true);
  }

  private update(movesMap: boolean): void {
    if (!this.isActive) return;
    const { plan, facts } = this;
    const signal = this.asking.next();
    const tell = (message: string): void =>
      say(this.status, [...this.faults, message].join('\n'), this.faults.length > 0);
    const fail = (error: unknown): void => {
      this.present(undefined);
      this.complain(error);
    };
    byId('plan').classList.toggle('without-positions', !this.map.isGeographic);
    for (const form of this.forms) form.show(plan);
    this.overlay.showPlaces(plan);
    this.host.onState();
    try {
      const request =
        plan.view === 'service-area' && !this.map.isGeographic
          ? 'A service area needs cities with a latitude and a longitude.'
          : requestOf(plan, facts);
      showSameQuestion(typeof request === 'string' ? undefined : request, facts);
      if (typeof request === 'string') {
        tell(request);
        this.present(undefined);
        if (movesMap) this.overlay.bringIntoView();
        return;
      }
      tell('Searching…');
      byId('answer').setAttribute('aria-busy', 'true');
      void new Inquiry(this.api, plan, facts, signal, {
        onStatus: tell,
        onFailure: fail,
        onOutcome: (outcome, asked, isUpdate) => {
          showSameQuestion(asked, facts);
          this.present(outcome);
          if (isUpdate || !movesMap) return;
          this.overlay.bringIntoView();
          this.revealAnswer();
        },
      }).answer(request);
    } catch (error) {
      fail(error);
    }
  }

  /** On a phone, the answer may lie below the forms. Whoever is typing there keeps them in sight. */
  private revealAnswer(): void {
    if (!document.activeElement?.matches('#plan input, #plan .place button'))
      this.status.scrollIntoView({ block: 'nearest' });
  }

  private present(outcome: Outcome | undefined): void {
    this.outcome = outcome ?? { plan: this.plan, facts: this.facts, cost: '', trips: [], areas: [] };
    byId('answer').removeAttribute('aria-busy');
    this.results.show(this.outcome);
    const { length } = this.outcome.trips;
    this.choose(length === 0 || this.plan.chosen < length ? this.plan.chosen : 0);
  }

  private choose(chosen: number): void {
    if (this.outcome === undefined) return;
    const { trips, areas } = this.outcome;
    this.plan = { ...this.plan, chosen };
    this.results.choose(chosen, this.outcome);
    this.overlay.showAnswer(this.plan, trips, chosen, areas);
    this.host.onChosen(trips[chosen]);
    if (this.isActive) this.host.onState();
  }

  private async orderStops(): Promise<void> {
    const { plan } = this;
    const stops = await inBestOrder(this.api, plan, this.facts);
    if (this.plan.stops === plan.stops) this.change({ stops });
  }
}
