# Tests the Yarn workspaces that a change affects.
trigger: [main]
pr: [main] # Azure Repos ignores this line: add a build validation policy to the branch.
schedules:
  - cron: 0 3 * * * # A scheduled run tests everything.
    branches: { include: [main] }

parameters:
  - { name: all, displayName: Test everything, type: boolean, default: false }

pool:
  vmImage: ubuntu-latest

jobs:
  - job: plan
    steps:
      - checkout: self
        fetchDepth: 50 # Enough to reach the last successful run without a token.
      - task: GeneratePrMatrix@1
        name: generate
        inputs:
          language: js
          variables: From=--from={name}
          timings: history
          all: ${{ parameters.all }}

  - job: test
    dependsOn: plan
    condition: and(succeeded(), ne(dependencies.plan.outputs['generate.matrix'], '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['generate.matrix'] ]
    steps:
      - bash: corepack enable && yarn install --immutable
        workingDirectory: $(WorkspacePath)
      # With Yarn 1, use `yarn workspaces run build`.
      - bash: yarn workspaces foreach --recursive --topological-dev $(From) run build
        workingDirectory: $(WorkspacePath)
      # Each package's test script writes junit.xml.
      - bash: |
          for folder in $(PackageArgs); do yarn --cwd "$folder" test || status=1; done
          exit ${status:-0}
      - task: PublishTestResults@2
        condition: succeededOrFailed()
        inputs:
          testResultsFormat: JUnit
          testResultsFiles: "**/junit.xml"

  # The job for a branch policy to require. It runs, and passes, also when nothing was affected.
  - job: result
    dependsOn: [plan, test]
    condition: always()
    variables:
      - name: Plan
        value: $[ dependencies.plan.result ]
      - name: Test
        value: $[ dependencies.test.result ]
      - name: JobCount
        value: $[ dependencies.plan.outputs['generate.jobCount'] ]
    steps:
      - checkout: none
      - bash: '[[ $PLAN == Succeeded* && ($TEST == Succeeded* || $JOBCOUNT == 0) ]]'
