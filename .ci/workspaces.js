// A small workspace for each build tool: app needs core, and idle stands alone. Every source holds the word GOOD, which
// its test expects, and every test adds a line to the file that $RAN names: its package, and whether it passed.
import { readdirSync } from "node:fs";

const NAMES = ["core", "app", "idle"];
const forEachPackage = (makeFiles) => Object.assign({}, ...NAMES.map((name) => makeFiles(name, name === "app")));
/** What a package's test expects of its value. */
const expected = (needsCore) => (needsCore ? "GOODGOOD" : "GOOD");

function javaScript(range, root, more = {}) {
  const files = forEachPackage((name, needsCore) => ({
    [`js/${name}/package.json`]: {
      name: `@shop/${name}`,
      version: "1.0.0",
      main: "built.js",
      dependencies: needsCore ? { "@shop/core": range } : {},
      scripts: {
        build: "cp source.js built.js",
        test: "node --test --test-reporter=junit --test-reporter-destination=junit.xml a.test.js",
      },
    },
    [`js/${name}/source.js`]: `module.exports = "GOOD"${needsCore ? ' + require("@shop/core")' : ""};`,
    [`js/${name}/a.test.js`]: `const passed = require("./built.js") === "${expected(needsCore)}";
      require("fs").appendFileSync(process.env.RAN, \`${name} \${passed}\\n\`);
      require("assert")(passed);`,
  }));
  return {
    files: { ...files, "package.json": { name: "shop", private: true, ...root }, ...more },
    source: (name) => `js/${name}/source.js`,
    test: (name) => `js/${name}/a.test.js`,
  };
}
const MEMBERS = { workspaces: NAMES.map((name) => `js/${name}`) };

function java(folderOf, buildFiles) {
  const source = (name) => `${folderOf(name)}/src/main/java/${name}/Value.java`;
  const test = (name) => `${folderOf(name)}/src/test/java/${name}/ValueTest.java`;
  const files = forEachPackage((name, needsCore) => ({
    [source(name)]:
      `package ${name}; public class Value { public static String get() { return "GOOD"${needsCore ? " + core.Value.get()" : ""}; } }`,
    [test(name)]: `package ${name}; public class ValueTest { @org.junit.Test public void value() throws Exception {
      boolean passed = Value.get().equals("${expected(needsCore)}");
      try (java.io.Writer ran = new java.io.FileWriter(System.getenv("RAN"), true)) { ran.write("${name} " + passed + "\\n"); }
      org.junit.Assert.assertTrue(passed); } }`,
  }));
  return { files: { ...files, ...buildFiles }, source, test };
}

/** Debian's offline repository has one version of each plugin. */
function mavenPlugins() {
  return ["resources", "compiler", "surefire", "jar", "install"].map((name) => {
    const version = readdirSync(`/usr/share/maven-repo/org/apache/maven/plugins/maven-${name}-plugin`).find((each) =>
      /^\d+\.\d/.test(each),
    );
    return `<plugin><artifactId>maven-${name}-plugin</artifactId><version>${version}</version></plugin>`;
  });
}
const artifact = (group, name, version) =>
  `<groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>`;
const pom = (body) => `<project><modelVersion>4.0.0</modelVersion>${body}</project>`;

/** For each tool: its files, `prepare` to write its lockfile, and `everything` to build and test all without the task. */
export const WORKSPACES = {
  python: (scratch) => ({
    files: {
      "requirements.txt": NAMES.map((name) => `-e libs/${name}\n`).join(""),
      ...forEachPackage((name, needsCore) => ({
        [`libs/${name}/pyproject.toml`]: `[project]\nname = "shop-${name}"\nversion = "1"\ndependencies = [${needsCore ? '"shop-core"' : ""}]`,
        [`libs/${name}/src/shop_${name}.py`]: needsCore
          ? 'import shop_core\nvalue = "GOOD" + shop_core.value\n'
          : 'value = "GOOD"\n',
        [`libs/${name}/tests/test_a.py`]: `import os, shop_${name}\ndef test_value():\n  passed = shop_${name}.value == "${expected(needsCore)}"\n  with open(os.environ["RAN"], "a") as ran: print("${name}", str(passed).lower(), file=ran)\n  assert passed\n`,
      })),
    },
    source: (name) => `libs/${name}/src/shop_${name}.py`,
    test: (name) => `libs/${name}/tests/test_a.py`,
    prepare: `/usr/bin/python3 -m venv --system-site-packages --without-pip ${scratch}/venv && python -m wheel version`,
    everything: "python -m pip install -r requirements.txt && python -m pytest --import-mode=importlib",
  }),
  npm: () => ({
    ...javaScript("1.0.0", MEMBERS),
    prepare: "npm install --package-lock-only",
    everything: "npm ci && npm run build --workspaces && npm test --workspaces",
  }),
  pnpm: () => ({
    ...javaScript("workspace:*", {}, { "pnpm-workspace.yaml": "packages:\n  - js/*\n" }),
    prepare: "pnpm install --lockfile-only",
    everything: "pnpm install && pnpm -r build && pnpm -r --no-bail test",
  }),
  yarn: () => ({
    ...javaScript("workspace:*", MEMBERS, {
      ".yarnrc.yml": "nodeLinker: node-modules\n",
      ".gitignore": ".yarn\nnode_modules\n",
    }),
    prepare: "yarn install --no-immutable",
    everything: `yarn install && yarn workspaces foreach -At run build && ${NAMES.map((name) => `yarn workspace @shop/${name} test`).join("; ")}`,
  }),
  cargo: () => ({
    files: {
      "Cargo.toml": '[workspace]\nresolver = "2"\nmembers = ["crates/*"]',
      ...forEachPackage((name, needsCore) => ({
        [`crates/${name}/Cargo.toml`]: `[package]\nname = "shop_${name}"\nversion = "1.0.0"\nedition = "2021"\n[dependencies]\n${needsCore ? 'shop_core.path = "../core"' : ""}`,
        [`crates/${name}/src/lib.rs`]: `pub fn value() -> String { String::from("GOOD")${needsCore ? " + &shop_core::value()" : ""} }`,
        [`crates/${name}/tests/a.rs`]: `use std::io::Write;
          #[test] fn value() {
            let passed = shop_${name}::value() == "${expected(needsCore)}";
            let mut ran = std::fs::OpenOptions::new().append(true).open(std::env::var("RAN").unwrap()).unwrap();
            writeln!(ran, "${name} {passed}").unwrap();
            assert!(passed); }`,
      })),
    },
    source: (name) => `crates/${name}/src/lib.rs`,
    test: (name) => `crates/${name}/tests/a.rs`,
    everything: "cargo test --workspace --no-fail-fast",
  }),
  maven: (scratch) => ({
    ...java((name) => `modules/${name}`, {
      ".mvn/maven.config": `--offline -DforkCount=0 -Dmaven.repo.local=${scratch}/maven`,
      "pom.xml": pom(`${artifact("shop", "top", 1)}<packaging>pom</packaging>
        <properties><maven.compiler.source>11</maven.compiler.source><maven.compiler.target>11</maven.compiler.target></properties>
        <modules>${NAMES.map((name) => `<module>modules/${name}</module>`).join("")}</modules>
        <dependencies><dependency>${artifact("junit", "junit", "4.x")}<scope>test</scope></dependency></dependencies>
        <build><plugins>${mavenPlugins().join("")}</plugins></build>`),
      ...forEachPackage((name, needsCore) => ({
        [`modules/${name}/pom.xml`]:
          pom(`<parent>${artifact("shop", "top", 1)}<relativePath>../..</relativePath></parent><artifactId>${name}</artifactId>
          <dependencies>${needsCore ? `<dependency>${artifact("shop", "core", 1)}</dependency>` : ""}</dependencies>`),
      })),
    }),
    prepare: `cp -rs /usr/share/maven-repo ${scratch}/maven`,
    everything: "mvn --batch-mode verify -Dmaven.test.failure.ignore",
  }),
  gradle: () => ({
    ...java((name) => `modules/shop-${name}`, {
      gradlew: '#!/bin/sh\nexec gradle --offline "$@"',
      "settings.gradle": NAMES.map(
        (name) => `include ':shop:${name}'\nproject(':shop:${name}').projectDir = file('modules/shop-${name}')`,
      ).join("\n"),
      ...forEachPackage((name, needsCore) => ({
        [`modules/shop-${name}/build.gradle`]: `apply plugin: 'java'
          dependencies { testImplementation files('/usr/share/java/junit4.jar', '/usr/share/java/hamcrest.jar')
          ${needsCore ? "implementation project(':shop:core')" : ""} }`,
      })),
    }),
    prepare: "chmod +x gradlew",
    everything: "./gradlew test --continue",
    cleanUp: "gradle --stop",
  }),
  dotnet: () => {
    const project = (items) =>
      `<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework><NuGetAudit>false</NuGetAudit></PropertyGroup><ItemGroup>${items}</ItemGroup></Project>`;
    const testPackages = Object.entries({
      "Microsoft.NET.Test.Sdk": "18.0.1",
      xunit: "2.9.3",
      "xunit.runner.visualstudio": "3.1.5",
    })
      .map(([name, version]) => `<PackageReference Include="${name}" Version="${version}"/>`)
      .join("");
    return {
      files: {
        "All.slnx": `<Solution>${NAMES.map((name) => `<Project Path="test/${name}.Tests/${name}.Tests.csproj"/>`).join("")}</Solution>`,
        ...forEachPackage((name, needsCore) => ({
          [`src/${name}/${name}.csproj`]: project(needsCore ? '<ProjectReference Include="../core/core.csproj"/>' : ""),
          [`src/${name}/Value.cs`]: `namespace ${name}; public class Value { public static string Get() => "GOOD"${needsCore ? " + core.Value.Get()" : ""}; }`,
          [`test/${name}.Tests/${name}.Tests.csproj`]: project(
            `${testPackages}<ProjectReference Include="../../src/${name}/${name}.csproj"/>`,
          ),
          [`test/${name}.Tests/Test.cs`]: `public class Test { [Xunit.Fact] public void Value() {
            var passed = ${name}.Value.Get() == "${expected(needsCore)}";
            System.IO.File.AppendAllText(System.Environment.GetEnvironmentVariable("RAN"), passed ? "${name} true\\n" : "${name} false\\n");
            Xunit.Assert.True(passed); } }`,
        })),
      },
      source: (name) => `src/${name}/Value.cs`,
      test: (name) => `test/${name}.Tests/Test.cs`,
      everything: "dotnet test All.slnx -m:1",
      cleanUp: "dotnet build-server shutdown",
    };
  },
  go: () => ({
    files: {
      "go.work": `go 1.19\nuse (\n${NAMES.map((name) => `./${name}\n`).join("")})\n`,
      // app imports core without requiring it, which a go.work allows.
      ...forEachPackage((name, needsCore) => ({
        [`${name}/go.mod`]: `module shop.test/${name}\ngo 1.19\n`,
        [`${name}/a.go`]: `package ${name}\n${needsCore ? 'import "shop.test/core"' : ""}\nfunc Value() string { return "GOOD"${needsCore ? " + core.Value()" : ""} }`,
        [`${name}/a_test.go`]: `package ${name}\nimport ("fmt"; "os"; "testing")
          func TestValue(t *testing.T) {
            passed := Value() == "${expected(needsCore)}"
            ran, _ := os.OpenFile(os.Getenv("RAN"), os.O_APPEND|os.O_WRONLY, 0)
            fmt.Fprintln(ran, "${name}", passed)
            if !passed { t.Fail() } }`,
      })),
    },
    source: (name) => `${name}/a.go`,
    test: (name) => `${name}/a_test.go`,
    everything: "go test shop.test/...",
    // Its converter to JUnit would have to be downloaded.
    publishesResults: false,
  }),
};

/** The same workspace in a subfolder. */
export function inFolder(folder, { files, source, test, prepare = "true", everything }) {
  return {
    files: Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content])),
    source: (name) => `${folder}/${source(name)}`,
    test: (name) => `${folder}/${test(name)}`,
    prepare: `(cd ${folder} && ${prepare})`,
    everything: `(cd ${folder} && ${everything})`,
  };
}
