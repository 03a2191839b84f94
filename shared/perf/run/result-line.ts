import { defuse } from "../../base/text/index.ts";

const NUMBER = String.raw`\d[\d,.'\u2019\u00a0\u202f ]{0,30}(?:e[+-]?\d+)?`;
const RESULT = new RegExp(
  String.raw`Completed ${NUMBER} operations? in a weighted-average of (${NUMBER})s \((${NUMBER}) ops/s, (${NUMBER}|\u221e|Infinity|NaN) s/op`,
  "i",
);

/** The operations per second in a test's result line; undefined for any other line. */
export function parseResultLine(line: string): number | undefined {
  const [, seconds, rate, secondsEach] = (line.includes("weighted-average") && RESULT.exec(defuse(line))) || [];
  if (!seconds) return undefined;
  // The duration always has two decimals, so it shows which mark the test's locale uses for them.
  const hasDecimalComma = /,\d{1,2}$/.test(seconds);
  const parse = (text: string): number =>
    Number(hasDecimalComma ? text.replace(/[^\d,e+-]/gi, "").replace(",", ".") : text.replace(/[^\d.e+-]/gi, ""));
  // A slow test's rate is rounded to few digits, or to nothing.
  const [perSecond, each] = [parse(rate!), parse(secondsEach!)];
  return perSecond < 0.1 && each > 1 ? 1 / each : perSecond;
}
