# Tests the Maven modules that a change affects.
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
          language: java
          timings: history
          all: ${{ parameters.all }}

  - job: test
    dependsOn: plan
    condition: and(succeeded(), ne(dependencies.plan.outputs['generate.matrix'], '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['generate.matrix'] ]
    steps:
      # The first call builds what the modules need, without testing it. The second tests just the modules.
      - bash: mvn --batch-mode install $(PackageArgs) --also-make -DskipTests
      - bash: mvn --batch-mode verify $(PackageArgs) --fail-at-end
      - task: PublishTestResults@2
        condition: succeededOrFailed()
        inputs:
          testResultsFormat: JUnit
          testResultsFiles: "**/target/*-reports/TEST-*.xml"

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
