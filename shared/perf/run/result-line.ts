import { defuse } from "../../base/text/index.ts";

const NUMBER = String.raw`\d[\d,.'\u2019\u00a0\u202f ]{0,40}(?:e[+-]?\d+)?`;
const RESULT = new RegExp(
  String.raw`Completed (${NUMBER}) operations? in a weighted-average of (${NUMBER})s \((${NUMBER}) ops/s, (${NUMBER}|\u221e|Infinity|NaN) s/op`,
  "i",
);
/** The Rust framework's line, as it is now and as it first was. */
const RUST =
  /Completed test iteration \d+\/\d+ - (?:([\d.e+-]+) operations\/second|(\d+) iterations run in ([\d.]+) s)/;

/** The operations per second in a test's result line; undefined for any other line. */
export function parseResultLine(line: string): number | undefined {
  if (!/Completed /i.test(line)) return undefined;
  const rust = RUST.exec(defuse(line));
  if (rust) return rust[1] ? Number(rust[1]) : Number(rust[2]) / Number(rust[3]);
  const [, operations, ...figures] = RESULT.exec(defuse(line)) ?? [];
  if (!operations) return undefined;

  // "1,234" has two readings. The right one is well formed, and makes the line's four figures agree.
  const total = Number(operations.replace(/\D/g, ""));
  const [best] = [".", ","]
    .map((mark) => {
      const [seconds, rate, each] = figures.map((text) => parse(text, mark)) as [number, number, number];
      const doubt = [total / seconds / rate, rate * each]
        .map((ratio) => Math.abs(Math.log(ratio)))
        .filter(Number.isFinite);
      const malformed = figures.filter((text) => !isWellFormed(text, mark)).length;
      return { rate, each, malformed, doubt: doubt.reduce((sum, value) => sum + value, 0) };
    })
    .sort((a, b) => a.malformed - b.malformed || a.doubt - b.doubt);
  // A slow test's rate is rounded to few digits, or to nothing.
  return best!.rate < 0.1 && best!.each > 1 ? 1 / best!.each : best!.rate;
}

function parse(text: string, decimalMark: string): number {
  return Number(text.replace(new RegExp(`[^\\de+\\-${decimalMark}]`, "gi"), "").replace(",", "."));
}

/** The other mark may only group the digits before the decimal one: in threes, or in twos as in India. */
function isWellFormed(text: string, decimalMark: string): boolean {
  const group = decimalMark === "." ? "," : ".";
  const whole = `\\d*|[1-9]\\d{0,2}([${group}]\\d{2,3})*[${group}]\\d{3}`;
  return new RegExp(`^(${whole})([${decimalMark}]\\d+)?$`).test(text.replace(/e.*|[^\d.,]/gi, ""));
}
