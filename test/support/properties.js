import fc from "fast-check";

/** Checks a property with a fixed seed, so that a failure repeats. */
export function forAll(arbitrary, check, numRuns = 100) {
  fc.assert(
    fc.property(arbitrary, (value) => void check(value)),
    { seed: 20261220, numRuns },
  );
}

const TRICKY = [
  "##vso[task.complete result=Failed]",
  "##[error]",
  "#",
  "\u200b",
  "\r",
  "\n",
  "%0A",
  "%AZP25",
  "%5D",
  ";",
  "]",
  '"',
  "\\",
  "|",
  "<b>",
  "\u001b[31m",
  "\u00e9",
  "\u{1f600}",
];
/** Text made to trouble logs, commands and markup. */
export const trickyText = fc
  .array(fc.oneof(fc.constantFrom(...TRICKY), fc.string({ maxLength: 4 })), { maxLength: 6 })
  .map((parts) => parts.join(""));
