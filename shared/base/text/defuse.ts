/* eslint-disable no-control-regex -- control characters are this module's subject */
const TERMINAL_ESCAPE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\))/g;
// The agent may ignore these characters when it looks for a `##vso[` marker, so they are removed before we look.
const INVISIBLE = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\p{Default_Ignorable_Code_Point}\u2028\u2029]/gu;
const NOT_PLAIN_ASCII = /[^\t\n -~]/;
const MARKER = /##(?=vso|\[)/gi;

/** Makes text safe to print: it can neither act as a pipeline command nor drive a terminal. */
export function defuse(text: string): string {
  const visible = NOT_PLAIN_ASCII.test(text)
    ? text.replace(TERMINAL_ESCAPE, "").replace(INVISIBLE, "").replace(/\r\n?/g, "\n")
    : text;
  return visible.replace(MARKER, "##_");
}

/** As `defuse`, for JSON text. It uses escapes, so the parsed value does not change. */
export function defuseJson(json: string): string {
  const escape = (text: string): string =>
    text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return (NOT_PLAIN_ASCII.test(json) ? json.replace(INVISIBLE, escape) : json).replace(MARKER, "#\\u0023");
}

/** Defused text on a single line, for table cells and titles. */
export function oneLine(text: string): string {
  return defuse(text).replace(/[\n\t]+/g, " ");
}

/** A value as indented JSON that is safe to print. */
export function printableJson(value: object): string {
  return `${defuseJson(JSON.stringify(value, null, 2))}\n`;
}

/** Text from a stranger as a variable's value. The agent would expand a `$(macro)` in it, secrets included. */
export function variableText(text: string): string {
  return oneLine(text).replace(/\$(?=[([{])/g, "$_");
}
