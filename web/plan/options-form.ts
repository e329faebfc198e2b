import { byId, element } from '../dom.js';
import { Combobox } from './combobox.js';
import type { GraphFacts } from './graph-facts.js';
import { MAX_ROUTES, type Plan, type PlanStore, SELECTORS, takesCost, takesK, VIEWS } from './plan.js';
import { weightsOf } from './request.js';
import { unitOf } from './units.js';

const input = (id: string): HTMLInputElement => byId(id);

const EXPRESSIONS = { cost: 'cost', secondCost: 'second-cost', budgetOn: 'budget-on' } as const;

/** Each amount, and the expression in whose unit it is typed. */
const AMOUNTS = [
  ['within', 'cost'],
  ['budget', 'budgetOn'],
] as const;

/** The view, the costs, the selector and the budget. */
export class OptionsForm {
  private readonly views = [...document.querySelectorAll<HTMLInputElement>('[name=view]')];
  private readonly expressions: [keyof typeof EXPRESSIONS, Combobox][];

  constructor(private readonly host: PlanStore & { readonly facts: GraphFacts }) {
    const on = (id: string, changes: (field: HTMLInputElement) => Partial<Plan>): void =>
      input(id).addEventListener('change', () => host.change(changes(input(id))));
    this.expressions = (['cost', 'secondCost', 'budgetOn'] as const).map((key) => {
      const take = (text: string): void => host.change({ [key]: text.trim() });
      const field = new Combobox(input(EXPRESSIONS[key]), {
        choices: (typed) =>
          host.facts.measures
            .filter(({ expression }) => expression.includes(typed))
            .map(({ expression }) => ({ label: expression, take: () => take(expression) })),
        takeText: take,
      });
      return [key, field];
    });
    for (const [i, radio] of this.views.entries()) radio.onchange = () => host.change({ view: VIEWS[i] });
    input('selector').append(...Object.entries(SELECTORS).map(([value, name]) => element('option', { value }, name)));
    on('selector', ({ value }) => ({ selector: value }));
    on('k', ({ valueAsNumber }) => ({ k: Math.min(MAX_ROUTES, Math.max(1, Math.round(valueAsNumber) || 1)) }));
    on('either-way', ({ checked }) => ({ isEitherWay: checked }));
    on('mix', ({ valueAsNumber }) => ({ mix: valueAsNumber }));
    input('mix').oninput = () => this.showBlend({ ...host.plan, mix: input('mix').valueAsNumber });
    for (const [amount, key] of AMOUNTS)
      on(amount, ({ value }) => ({
        [amount]: value === '' ? undefined : Number(value) * unitOf(host.facts, host.plan[key]).size,
      }));
  }

  show(plan: Plan): void {
    const { view, selector } = plan;
    byId('plan').dataset.view = view;
    for (const [i, radio] of this.views.entries()) radio.checked = VIEWS[i] === view;
    for (const [key, field] of this.expressions) field.setText(plan[key]);
    for (const [amount, key] of AMOUNTS) {
      const [{ name, size }, value] = [unitOf(this.host.facts, plan[key]), plan[amount]];
      if (document.activeElement !== input(amount))
        input(amount).value = value === undefined ? '' : String(Number((value / size).toPrecision(12)));
      byId(`${amount}-unit`).textContent = name && `(${name})`;
    }
    input('selector').value = selector;
    input('k').value = String(plan.k);
    input('k').disabled = !takesK(selector);
    input('either-way').checked = plan.isEitherWay;
    input('mix').value = String(plan.mix);
    const countsRoads = view === 'routes' && !takesCost(selector);
    for (const id of ['cost', 'second-cost']) input(id).disabled = countsRoads;
    input('mix').disabled = countsRoads || plan.cost === '' || plan.secondCost === '';
    this.showBlend(plan);
  }

  private showBlend(plan: Plan): void {
    const [first, second] = weightsOf(plan, this.host.facts);
    const blend = first && second ? `${first} × ${plan.cost} + ${second} × ${plan.secondCost}` : '';
    byId('blend').textContent = blend;
    input('mix').setAttribute('aria-valuetext', blend || `Only ${second ? plan.secondCost : plan.cost}`);
  }
}
