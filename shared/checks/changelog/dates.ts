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

type DateParts = readonly [year: number, month: number, day: number];

function isRealDate([year, month, day]: DateParts): boolean {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}

export function isIsoDate(text: string): boolean {
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text) ?? [];
  return isRealDate([Number(year), Number(month), Number(day)]);
}

/** Parses a date in any common format into milliseconds. Date.parse will not do: it takes "Preview 1" for a date. */
export function parseDate(status: string): number | undefined {
  const parts = possibleDates(status).find(isRealDate);
  if (!parts) return undefined;
  const [year, month, day] = parts;
  return Date.UTC(year < 100 ? 2000 + year : year, month - 1, day);
}

/** Whether a status has three parts, one of them a four-digit year. There need be no such day. */
export function looksLikeDate(status: string): boolean {
  const { numbers } = splitDate(status);
  return numbers.length === 3 && numbers.some(isFullYear);
}

/** Whether a status is written like a date, but names a day that does not exist, such as 2023-02-29. */
export function isImpossibleDate(status: string): boolean {
  return looksLikeDate(status) && parseDate(status) === undefined;
}

function isFullYear(number: number): boolean {
  return number > 999;
}

/** The dates that a status may mean, the most likely first. */
function possibleDates(status: string): DateParts[] {
  const { numbers, namesMonth } = splitDate(status);
  const [first = 0, second = 0, third = 0] = numbers;
  const isMonthAndYear = numbers.length === 2 && (namesMonth || numbers.some(isFullYear));
  if (isMonthAndYear) return [[Math.max(first, second), Math.min(first, second), 1]];
  if (numbers.length !== 3) return [];
  if (first > 31) return [[first, second, third]];

  const dayFirst: DateParts = [third, second, first];
  const monthFirst: DateParts = [third, first, second];
  // "5 March 2024" and "05.03.2024" start with the day. "March 5, 2024" and "03/05/2024" start with the month.
  const startsWithDay = /^\d/.test(status) && (namesMonth || status.includes("."));
  return startsWithDay ? [dayFirst, monthFirst] : [monthFirst, dayFirst];
}

/** Splits a status into numbers, a month's name becoming its number. A status with any other word gives none. */
function splitDate(status: string): { numbers: number[]; namesMonth: boolean } {
  const words = status
    .trim()
    .replace(WEEKDAY, "")
    .replace(TIME, "")
    .toLowerCase()
    .split(/[\s,./-]+/)
    .filter(Boolean);
  const numbers = words.map((word) => parseMonth(word) ?? Number(/^(\d{1,4})(?:st|nd|rd|th)?$/.exec(word)?.[1]));
  return {
    numbers: numbers.some(Number.isNaN) ? [] : numbers,
    namesMonth: words.some((word) => parseMonth(word) !== undefined),
  };
}

/** Takes a month's name, or three or more of its first letters. January is 1. */
function parseMonth(word: string): number | undefined {
  const index = MONTHS.findIndex((month) => month.startsWith(word));
  return word.length >= 3 && index >= 0 ? index + 1 : undefined;
}
