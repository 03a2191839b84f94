// CommonJS, so that only a step that reaches a server pays for these; see shared/base/files/load-yaml.cts.
export = {
  taskLib: () => require("azure-pipelines-task-lib/task.js") as typeof import("azure-pipelines-task-lib/task.js"),
  tls: () => require("node:tls") as typeof import("node:tls"),
};
