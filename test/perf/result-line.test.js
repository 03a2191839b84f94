import assert from "node:assert/strict";
import { parseResultLine } from "../../shared/perf/run/result-line.ts";

const line = (rate, seconds = "30.00", each = "0.042", operations = "721") =>
  `Completed ${operations} operations in a weighted-average of ${seconds}s (${rate} ops/s, ${each} s/op)`;

describe("a result line", () => {
  const cases = [
    ["a decimal point", line("24.033"), 24.033],
    ["a prefix and colour", `[x] \u001b[32m${line("1,234,567.5", "30.00", "0.042", "1,721")}`, 1234567.5],
    ["one operation, in any case", line("2").replace("721 operations", "1 operation").toUpperCase(), 2],
    ["a comma that groups", line("1,234"), 1234],
    ["a point that groups", line("1.234,5", "30,00", "0,001"), 1234.5],
    ["a space that groups", line("1\u202f234,5", "30,00", "0,001"), 1234.5],
    ["Indian groups", line("12,34,567.5"), 1234567.5],
    ["exponents, and more at its end", line("2.5E+06", "1.00", "4E-07").replace(")", ", 12% CPU)"), 2.5e6],
    ["a decimal comma", line("24,033", "30,000", "0,042"), 24.033],
    ["a decimal comma and five decimals", line("24,03333", "30", "0,04161"), 24.03333],
    ["a decimal comma and an exponent", line("1,234", "584,279", "810,373E-03"), 1.234],
    ["a point that groups the count too", line("1.235", "1,000", "0,001", "1.235"), 1235],
    ["a comma that only the count shows to be decimal", line("1,234", "1000", "NaN", "1,234"), 1.234],
    ["a comma that only the count shows to group", line("1,234", "1", "NaN", "1,234"), 1234],
    ["a comma that only the time each shows to be decimal", line("1,000", "0", "1"), 1],
    ["nothing to tell the mark by", line("1,234", "0", "NaN"), 1234],
    ["a comma too far left to group", line("1234,567", "1", "NaN", "1234567"), 1234.567],
    ["a comma too far right to group", line("1,23", "1", "NaN", "123"), 1.23],
    ["a rate rounded to zero", line("0.000", "8,000.00", "4,000.000"), 0.00025],
    ["a rate just under 0.1", line("0.099", "30.00", "10.000"), 0.1],
    ["a rate of 0.1", line("0.100", "30.00", "9.960"), 0.1],
    ["no operations", line("0.000", "30.00", "\u221e", "0"), 0],
    ["a low rate and no more than a second each", line("0.050", "30.00", "1.000"), 0.05],
    ["Rust's form", "Completed test iteration 10/12 - 1234.25 operations/second", 1234.25],
    [
      "Rust's older form",
      "Completed test iteration 1/1 - 500 iterations run in 2.5 seconds - 0.005 seconds/iteration",
      200,
    ],
    ["no figures", "Completed 721 operations", undefined],
  ];
  for (const [name, text, rate] of cases)
    it(`with ${name} gives ${rate}`, () => assert.equal(parseResultLine(text), rate));
});
