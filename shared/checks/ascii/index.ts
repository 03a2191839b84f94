export { type AsciiOptions, checkAscii } from "./check.ts";
export { asciiCommand } from "./command.ts";
