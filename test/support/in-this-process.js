// Runs a host in this process, which takes a millisecond where starting Node takes fifty.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

/** Gives an object other properties, and returns a function that puts the old ones back. */
function override(object, properties) {
  const before = Object.keys(properties).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)]);
  for (const [key, value] of Object.entries(properties))
    Object.defineProperty(object, key, { value, configurable: true, writable: true });
  return () => {
    for (const [key, descriptor] of before) {
      if (descriptor) Object.defineProperty(object, key, descriptor);
      else delete object[key];
    }
  };
}

/** Runs `action` with only these variables set, and returns what it printed and the exit code that it set. */
export async function capture(action, { env = {}, isTerminal = false } = {}) {
  const output = { stdout: "", stderr: "" };
  const record = (stream, data) => {
    output[stream] += data;
    return Buffer.byteLength(data);
  };
  const { writeSync } = fs;
  // The error listeners that a host adds to the streams are dropped, or they would pile up.
  const streamFor = (name, isTTY) => ({ isTTY, write: (data) => record(name, data) > 0, on: () => undefined });
  const restorers = [
    override(process, { env: { ...env } }),
    override(process.stdout, streamFor("stdout", isTerminal)),
    override(process.stderr, streamFor("stderr", false)),
    override(fs, { writeSync: (file, ...rest) => (file === 1 ? record("stdout", rest[0]) : writeSync(file, ...rest)) }),
  ];
  syncBuiltinESMExports();
  try {
    await action();
    return { ...output, code: process.exitCode };
  } finally {
    process.exitCode = undefined;
    for (const restore of restorers) restore();
    syncBuiltinESMExports();
  }
}

/** A command that does nothing but call `run`, whose result is laid over a successful outcome. */
export function commandWith({ run = () => undefined, ...declaration } = {}) {
  const success = { result: "succeeded", outputs: {}, print: () => "", pipelineView: () => ({}) };
  return {
    description: "Does a thing.",
    calls: [{ words: "go", example: "" }],
    inputs: {},
    outputs: {},
    ...declaration,
    run: async (inputs, host) => ({ ...success, ...(await run(inputs, host)) }),
  };
}
