// CommonJS, because only require() can load late and still synchronously. Most matrices need no search.
export = (): typeof import("./search/index.ts") => require("./search/index.ts") as typeof import("./search/index.ts");
