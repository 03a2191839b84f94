#!/usr/bin/env node
import { dispatch } from "../dispatch.ts";

const args = process.argv.slice(2);
// doc-warden also takes its command after the flags. Every flag but the verbose one has a value.
const isFlagValue = (i: number): boolean => /^(?!-o$|--verbose-output$)(-\w|--[\w-]+)$/.test(args[i - 1] ?? "");
const commandIndex = args.findIndex((word, i) => !word.startsWith("-") && !isFlagValue(i));
const commandFirst = commandIndex > 0 ? [args[commandIndex]!, ...args.toSpliced(commandIndex, 1)] : args;
dispatch(["docs", ...commandFirst]);
