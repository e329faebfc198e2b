export type PathMode = 'WALK' | 'TRAIL' | 'SIMPLE' | 'ACYCLIC';

export function repeatsNoCity(mode: PathMode): boolean {
  return mode === 'ACYCLIC' || mode === 'SIMPLE';
}
