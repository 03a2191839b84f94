import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import sinon from "sinon";

/** Runs `action` while a function of `fs` fails for some paths. Tests may run as root, whom no permission stops. */
export async function withFileFault(method, paths, code, action) {
  const real = fs[method];
  const stub = sinon.stub(fs, method).callsFake((path, ...rest) => {
    if (paths.test(String(path))) throw Object.assign(new Error(code), { code });
    return real(path, ...rest);
  });
  syncBuiltinESMExports();
  try {
    return await action();
  } finally {
    stub.restore();
    syncBuiltinESMExports();
  }
}
