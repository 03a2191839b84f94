// CommonJS, so that each library starts only when first used; see shared/base/files/load-yaml.cts.
export = {
  http: (): typeof import("node:http") => require("node:http") as typeof import("node:http"),
  https: (): typeof import("node:https") => require("node:https") as typeof import("node:https"),
  dns: (): typeof import("node:dns") => require("node:dns") as typeof import("node:dns"),
  net: (): typeof import("node:net") => require("node:net") as typeof import("node:net"),
  httpProxy: (): typeof import("http-proxy-agent") => require("http-proxy-agent") as typeof import("http-proxy-agent"),
  httpsProxy: (): typeof import("https-proxy-agent") =>
    require("https-proxy-agent") as typeof import("https-proxy-agent"),
};
