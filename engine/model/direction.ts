export type Direction = 'OUTBOUND' | 'INBOUND' | 'ANY';

export const OPPOSITE: Readonly<Record<Direction, Direction>> = {
  OUTBOUND: 'INBOUND',
  INBOUND: 'OUTBOUND',
  ANY: 'ANY',
};
