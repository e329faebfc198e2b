/** Hands out something that all versions of a graph share, and notes in a `Ledger` what one claim took. */
export interface Lender<Ledger> {
  newLedger(): Ledger;
  takeBack(ledger: Ledger): void;
}

/** What one draft has taken from the registry: slots, ids and names. A commit keeps it, and anything else returns it. */
export class Claim {
  state: 'OPEN' | 'KEPT' | 'WITHDRAWN' = 'OPEN';
  private readonly ledgers = new Map<Lender<unknown>, unknown>();

  constructor(private readonly onClose: () => void) {}

  ledgerOf<Ledger>(lender: Lender<Ledger>): Ledger {
    let ledger = this.ledgers.get(lender) as Ledger | undefined;
    if (ledger === undefined) {
      ledger = lender.newLedger();
      this.ledgers.set(lender, ledger);
    }
    return ledger;
  }

  /** Only the first call counts. */
  close(state: 'KEPT' | 'WITHDRAWN'): void {
    if (this.state !== 'OPEN') return;
    this.state = state;
    if (state === 'WITHDRAWN') for (const [lender, ledger] of this.ledgers) lender.takeBack(ledger);
    this.ledgers.clear();
    this.onClose();
  }
}
