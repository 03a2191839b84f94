#!/usr/bin/env node
import { dispatch } from "../dispatch.ts";

const args = process.argv.slice(2);
// doc-warden also takes its command after the flags. Every flag but the verbose one has a value.
const isFlagValue = (i: number): boolean => /^(?!-o$|--verbose-output$)(-\w|--[\w-]+)$/.test(args[i - 1] ?? "");
const command = args.findIndex((word, i) => !word.startsWith("-") && !isFlagValue(i));
dispatch(["docs", ...(command > 0 ? [args[command]!, ...args.toSpliced(command, 1)] : args)]);
