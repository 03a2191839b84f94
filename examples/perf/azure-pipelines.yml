# Compares a pull request with its target on one agent, in turns, so that the agent's noise reaches both alike.
trigger: none
pr: [main] # Azure Repos ignores this line: add a build validation policy to the branch.

pool:
  vmImage: ubuntu-latest

steps:
  - checkout: self
    fetchDepth: 2
  # The agent empties its temporary folder after each job, even where it keeps the workspace.
  - bash: git worktree prune && git worktree add --detach "$BASELINE" HEAD~1 && npm ci && cd "$BASELINE" && npm ci
    env:
      BASELINE: $(Agent.TempDirectory)/baseline
    displayName: Build both sides

  - task: RunPerfTests@1
    inputs:
      command: node examples/perf/json.perf.js
      baseline: node "$(Agent.TempDirectory)/baseline/examples/perf/json.perf.js"
      testsFile: examples/perf/perf-tests.yml
      warmup: 2
      duration: 10

  # On Azure DevOps Server, use PublishBuildArtifacts@1: see docs/installing.md.
  - publish: $(Agent.TempDirectory)/perf
    artifact: perf-$(System.JobAttempt)
    condition: succeededOrFailed()
