import type { Answer, Api } from '../api.js';
import { hasCode } from '../api.js';
import { counted } from '../dom.js';
import { askServiceAreas, type Trip, TripQuestion } from './answers.js';
import { whyNoRoute } from './explanations.js';
import type { GraphFacts } from './graph-facts.js';
import { MAX_ROUTES, type Plan } from './plan.js';
import { type Request, requestOf } from './request.js';
import type { Outcome } from './results.js';

export interface Audience {
  /** `isUpdate` where a write has changed the answer. */
  onOutcome(outcome: Outcome, request: Request, isUpdate: boolean): void;
  onStatus(message: string): void;
  onFailure(error: unknown): void;
}

/** Where alternatives fail like this, one cheapest route may still be found. Any other fault of the cost shows again. */
const OBSTACLES = {
  INVALID_COST: 'With negative costs, only the best route is shown.',
  TIMEOUT: 'Alternatives take too long here, so only the best route is shown.',
  LIMIT_EXCEEDED: "Alternatives are beyond the server's limits, so only the best route is shown.",
};

const since = (start: number): string => `answered in ${(performance.now() - start).toFixed(0)} ms`;

/** Answers one plan, and keeps its routes up to date until `signal` ends it. */
export class Inquiry {
  private shown = '';

  constructor(
    private readonly api: Api,
    private readonly plan: Plan,
    private readonly facts: GraphFacts,
    private readonly signal: AbortSignal,
    private readonly audience: Audience,
  ) {}

  async answer(request: Request): Promise<void> {
    try {
      await (request.field === 'paths' ? this.followTrips(request) : this.showAreas(request));
    } catch (error) {
      if (this.signal.aborted) return;
      const note = Object.entries(OBSTACLES).find(([code]) => hasCode(error, code))?.[1];
      if (request.selector !== 'ALTERNATIVES' || note === undefined) return this.audience.onFailure(error);
      const single = requestOf({ ...this.plan, selector: 'ANY_CHEAPEST' }, this.facts) as Request;
      await this.answer({ ...single, notes: [note] });
    }
  }

  private async showAreas(request: Request): Promise<void> {
    const { plan, facts, signal, audience } = this;
    const start = performance.now();
    const { data: areas, warnings } = await askServiceAreas(this.api, request, signal);
    if (signal.aborted) return;
    audience.onStatus([`Service area, ${since(start)}.`, ...request.notes, ...warnings].join('\n'));
    audience.onOutcome({ plan, facts, cost: request.cost, trips: [], areas }, request, false);
  }

  private async followTrips(request: Request): Promise<void> {
    const question = new TripQuestion(this.api, request, this.plan, this.facts);
    const start = performance.now();
    await this.showTrips(await question.ask(this.signal), request, since(start), false);
    if (this.signal.aborted) return;
    question.follow(this.signal, async (read) => {
      try {
        await this.showTrips(read(), request, `changed at ${new Date().toLocaleTimeString()}`, true);
      } catch (error) {
        this.shown = '';
        if (!this.signal.aborted) this.audience.onFailure(error);
      }
    });
  }

  private async showTrips(answer: Answer<Trip[]>, request: Request, when: string, isUpdate: boolean): Promise<void> {
    const { plan, facts, signal, audience } = this;
    const { data: trips, warnings } = answer;
    const key = JSON.stringify(trips);
    if (signal.aborted || key === this.shown) return;
    this.shown = key;
    const count = trips.length > MAX_ROUTES ? `The first ${MAX_ROUTES} routes` : counted(trips.length, 'route');
    const isAlone = request.selector === 'ALTERNATIVES' && trips.length === 1 && plan.k > 1;
    const notes = isAlone ? ['No good alternative was found.'] : request.notes;
    audience.onStatus(
      trips.length > 0 ? [[`${count}, ${when}.`, ...notes].join(' '), ...warnings].join('\n') : 'No route.',
    );
    const outcome = { plan, facts, cost: request.cost, trips: trips.slice(0, MAX_ROUTES), areas: [] };
    audience.onOutcome(outcome, request, isUpdate);
    if (trips.length > 0) return;
    const reason = await whyNoRoute(this.api, request, signal);
    if (!signal.aborted && this.shown === key) audience.onStatus([`No route. ${reason}`, ...warnings].join('\n'));
  }
}
