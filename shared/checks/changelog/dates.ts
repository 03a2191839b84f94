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

/** Its numbers, a month's name counting as one; undefined when it has other words. */
function numbersIn(text: string): { numbers: number[]; namesMonth: boolean } | undefined {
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
  return numbers.some(Number.isNaN) ? undefined : { numbers, namesMonth: words.some(monthOf) };
}

/** The time of a status that is a date in any common format. Date.parse will not do: it takes "Preview 1" for one. */
export function dateOf(status: string): number | undefined {
  const { numbers = [], namesMonth } = numbersIn(status) ?? {};
  const [a = 0, b = 0, c = 0] = numbers;
  const readings: [year: number, month: number, day: number][] =
    numbers.length === 3
      ? a > 31
        ? [[a, b, c]]
        : /^\d/.test(status) && (namesMonth || status.includes("."))
          ? [
              [c, b, a],
              [c, a, b],
            ]
          : [
              [c, a, b],
              [c, b, a],
            ]
      : numbers.length === 2 && (namesMonth || Math.max(a, b) > 999)
        ? [[Math.max(a, b), Math.min(a, b), 1]]
        : [];
  const [year, month, day] = readings.find((reading) => isRealDate(...reading)) ?? [];
  return year === undefined ? undefined : Date.UTC(year < 100 ? 2000 + year : year, month! - 1, day);
}

/** Three parts, one of them a year, whether or not there is such a day. */
export function looksLikeDate(status: string): boolean {
  const { numbers = [] } = numbersIn(status) ?? {};
  return numbers.length === 3 && numbers.some((number) => number > 999);
}
