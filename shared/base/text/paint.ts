/** Marks text as showing a verdict or a severity, in whatever way the reader's screen allows. */
export type Paint = (text: string, verdict: string) => string;

export const PLAIN: Paint = (text) => text;

const RED = 31;
const GREEN = 32;
const YELLOW = 33;
const FAINT = 2;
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
export const COLOURED: Paint = (text, verdict) => {
  const colour = COLOURS.get(verdict);
  return colour === undefined ? text : `\x1b[${colour}m${text}\x1b[0m`;
};
