const MONTHS = [
  "january",
  "february",
  "march",
  "april",
  "may",
  "june",
  "july",
  "august",
  "september",
  "october",
  "november",
  "december",
];
const TIME = /(?:T|\s)\d{1,2}:\d\d.*$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s/i;

function isRealDate(year: number, month: number, day: number): boolean {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}

export function isIsoDate(text: string): boolean {
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text) ?? [];
  return isRealDate(Number(year), Number(month), Number(day));
}

/** Whether a status is a date in any common format. Date.parse will not do: it takes "Preview 1" for one. */
export function readsAsDate(text: string): boolean {
  const words = text
    .trim()
    .replace(WEEKDAY, "")
    .replace(TIME, "")
    .toLowerCase()
    .split(/[\s,./-]+/)
    .filter(Boolean);
  const monthOf = (word: string): number =>
    word.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(word)) + 1;
  const numbers = words.map((word) => monthOf(word) || Number(/^(\d{1,4})(?:st|nd|rd|th)?$/.exec(word)?.[1]));
  if (numbers.some(Number.isNaN)) return false;
  const [a = 0, b = 0, c = 0] = numbers;
  if (numbers.length === 2)
    return words.some(monthOf) || (a > 999 && isRealDate(a, b, 1)) || (b > 999 && isRealDate(b, a, 1));
  return numbers.length === 3 && (a > 31 ? isRealDate(a, b, c) : isRealDate(c, a, b) || isRealDate(c, b, a));
}
