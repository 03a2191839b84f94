# Compares a pull request with its target on one agent, in turns, so that the agent's noise reaches both alike.
trigger: none
pr: [main]

pool:
  vmImage: ubuntu-latest

steps:
  - checkout: self
    fetchDepth: 2
  - script: git worktree add ../baseline HEAD~1 && npm ci && npm ci --prefix ../baseline
    displayName: Build both sides

  - task: RunPerfTests@1
    inputs:
      command: node examples/perf/json.perf.js
      baseline: node ../baseline/examples/perf/json.perf.js
      testsFile: examples/perf/perf-tests.yml
      iterations: 5
      warmup: 2
      duration: 10

  - publish: $(Agent.TempDirectory)/perf
    artifact: perf
    condition: succeededOrFailed()
