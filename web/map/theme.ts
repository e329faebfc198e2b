const darkScheme = matchMedia('(prefers-color-scheme: dark)');

const LIGHT = {
  sea: '#cfe2f0',
  border: '#c3bfc9',
  city: '#4a5463',
  cityEdge: '#ffffff',
  motorway: '#dd9a62',
  main: '#dcac52',
  secondary: '#a39f94',
  street: '#b4b4b0',
  path: '#a9b79b',
  ferry: '#6b9cc9',
  labels: ['#9ba3ae', '#b99a78', '#7fae92', '#b08fbd', '#c48f96', '#a9a965'],
};

const DARK: typeof LIGHT = {
  sea: '#0f1a26',
  border: '#434b58',
  city: '#c3cad4',
  cityEdge: '#1d232b',
  motorway: '#a9744a',
  main: '#94804f',
  secondary: '#747b85',
  street: '#515964',
  path: '#4d5e4c',
  ferry: '#4a739b',
  labels: ['#626c7a', '#86705a', '#55806a', '#7d668a', '#8c6369', '#7b7b4a'],
};

/** The colours for canvases, which CSS does not reach. They are muted, so that routes stand out. */
export const palette = (): typeof LIGHT => (darkScheme.matches ? DARK : LIGHT);

/** Returns a way to stop listening. */
export function onSchemeChange(listener: () => void): () => void {
  darkScheme.addEventListener('change', listener);
  return () => darkScheme.removeEventListener('change', listener);
}
