import type { LabelExpression } from '../expression/nodes.js';
import { BaseParser, type Rule } from './base-parser.js';
import * as T from './tokens.js';

/** The label expressions of GQL and Cypher, for both patterns and conditions. */
export abstract class LabelParser extends BaseParser {
  /** labels: labelProduct { '|' [':'] labelProduct } */
  protected readonly labels: Rule<LabelExpression> = this.RULE('labels', (): LabelExpression => {
    const operands = [this.SUBRULE(this.labelProduct)];
    this.MANY(() => {
      this.CONSUME(T.Bar);
      this.accept(0, T.Colon);
      operands.push(this.SUBRULE(this.labelProduct));
    });
    return operands.length === 1 ? operands[0] : { kind: 'or', operands };
  });

  /** labelProduct: labelFactor { ('&' | ':') labelFactor } */
  protected readonly labelProduct: Rule<LabelExpression> = this.RULE('labelProduct', (): LabelExpression => {
    const operands = [this.SUBRULE(this.labelFactor)];
    this.MANY(() => {
      this.choose(0, T.Ampersand, T.Colon);
      operands.push(this.SUBRULE(this.labelFactor));
    });
    return operands.length === 1 ? operands[0] : { kind: 'and', operands };
  });

  /** labelFactor: key | '%' | '!' labelFactor | '(' labels ')' */
  private readonly labelFactor: Rule<LabelExpression> = this.RULE(
    'labelFactor',
    (): LabelExpression =>
      this.OR<LabelExpression>({
        ERR_MSG: 'a label',
        DEF: [
          { ALT: () => ({ kind: 'label', name: this.SUBRULE(this.key) }) },
          { ALT: () => this.CONSUME(T.Percent) && { kind: 'any' } },
          { ALT: () => this.CONSUME(T.Bang) && { kind: 'not', operands: [this.SUBRULE(this.labelFactor)] } },
          {
            ALT: () => {
              this.CONSUME(T.OpenParen);
              const inner = this.SUBRULE(this.labels);
              this.CONSUME(T.CloseParen);
              return inner;
            },
          },
        ],
      }),
  );
}
