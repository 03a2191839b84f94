# Tests the packages, of any build tool, that a change affects.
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
          timings: history
          all: ${{ parameters.all }}

  - job: test
    dependsOn: plan
    condition: and(succeeded(), ne(dependencies.plan.outputs['generate.matrix'], '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['generate.matrix'] ]
    steps:
      # A job's packages share one build tool, so one of these steps runs.
      - bash: |
          set -e
          (cd "$WORKSPACEPATH" && npm ci && npm run build --workspaces --if-present)
          npm test $(PackageArgs) --if-present
        condition: and(succeeded(), eq(variables.BuildTool, 'npm'))
      - bash: cargo test $(PackageArgs) --no-fail-fast
        condition: and(succeeded(), eq(variables.BuildTool, 'cargo'))
      - bash: |
          set -e
          python -m pip install pytest -r requirements.txt
          python -m pytest $(PackageArgs) --import-mode=importlib --junitxml=junit.xml
        condition: and(succeeded(), eq(variables.BuildTool, 'python'))
      # A package that no step above tests must not pass.
      - bash: echo "No step tests $PACKAGES, whose build tool is $BUILDTOOL." && exit 1
        condition: notIn(variables.BuildTool, 'npm', 'cargo', 'python')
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
