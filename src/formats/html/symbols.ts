/** The symbols of tolerancing, drawn, since few fonts have them. Each stays in the text, to be copied and searched for. */
const CIRCLE = 'M2 8a6 6 0 1 0 12 0a6 6 0 1 0-12 0';

/** Strokes in a square of 16. */
const OUTLINES: Record<string, string> = {
  '⌓': 'M1 12a7 7 0 0 1 14 0z',
  '⌒': 'M1 12a7 7 0 0 1 14 0',
  '⏥': 'M1 12l4-8h10l-4 8z',
  '⏤': 'M1 8h14',
  '○': CIRCLE,
  '⌀': 'M3 8a5 5 0 1 0 10 0a5 5 0 1 0-10 0M3 14L13 2',
  'Ⓤ': 'M1 8a7 7 0 1 0 14 0a7 7 0 1 0-14 0M5.5 4.5v4.5a2.5 2.5 0 0 0 5 0v-4.5',
};

/** It captures, so that splitting by it leaves the symbols at the odd places. */
export const SYMBOL = new RegExp(`([${Object.keys(OUTLINES).join('')}])`, 'g');

export const symbolClass = (symbol: string): string => `symbol s${symbol.charCodeAt(0).toString(16)}`;

export const symbolStyle = (): string =>
  Object.entries(OUTLINES)
    .map(([symbol, path]) => {
      const image = `<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'><path d='${path}' fill='none' stroke='black' stroke-width='1.2'/></svg>`;
      return `.${symbolClass(symbol).replace(' ', '.')} { --outline: url("data:image/svg+xml,${encodeURIComponent(image)}"); }\n`;
    })
    .join('');

/** In markup whose text is escaped, so that `<` only begins a tag. Attributes and pictures can hold no elements, and are left. */
export const withSymbolsDrawn = (source: string): string =>
  source.replace(/<svg[^]*?<\/svg>|<[^>]*>|[^<]+/g, (piece) =>
    piece.startsWith('<') ? piece : piece.replace(SYMBOL, (symbol) => `<span class="${symbolClass(symbol)}">${symbol}</span>`),
  );
