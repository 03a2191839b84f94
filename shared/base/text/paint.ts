/** Marks text as showing a verdict or a severity, in whatever way the reader's screen allows. */
export type Paint = (text: string, verdict: string) => string;

export const PLAIN: Paint = (text) => text;

const [RED, GREEN, YELLOW, FAINT] = [31, 32, 33, 2];
const COLOURS = new Map([
  ["error", RED],
  ["failed", RED],
  ["warning", YELLOW],
  ["inconclusive", YELLOW],
  ["passed", GREEN],
  ["succeeded", GREEN],
  ["known", FAINT],
]);

/** For a terminal. Defuse the text first, since that would remove the colour. */
export const COLOURED: Paint = (text, verdict) =>
  COLOURS.has(verdict) ? `\x1b[${COLOURS.get(verdict)!}m${text}\x1b[0m` : text;
