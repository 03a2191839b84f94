# For a spec repository. Scripts run on a stranger's spec in one job, and the token that can write is in another.
trigger: [main]
pr: [main] # Azure Repos ignores this line: add a build validation policy to the branch.

parameters:
  # Names of GitHub service connections. On Azure Repos make both "": the job's own token is used.
  - name: writeConnection
    type: string
    default: sdk-automation
  # Only for a private SDK repository. Scripts can get at this token, so let it do nothing but read.
  - name: readConnection
    type: string
    default: ""

pool:
  vmImage: ubuntu-latest

jobs:
  - job: plan
    steps:
      # The configs are read from the default branch. With all history at hand, that needs no token.
      - checkout: self
        fetchDepth: 0
      - task: SdkPlan@1
        name: plan
        inputs:
          batchSize: 20

  - job: generate
    dependsOn: plan
    # One config that cannot be read fails the plan, but the others still go on.
    condition: and(not(canceled()), notIn(dependencies.plan.outputs['plan.matrix'], '', '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['plan.matrix'] ]
    steps:
      - checkout: self
        fetchDepth: 0
      - template: templates/sdk-steps.yml
        parameters:
          SdkName: $(sdkName)
          Batch: $(sdkBatch)
          ReadConnection: ${{ parameters.readConnection }}
          ArtifactName: sdk-$(sdkName)-$(sdkJob)-$(System.JobAttempt)

  - job: publish
    dependsOn: [plan, generate]
    # A failed run is reported on the spec pull request too. A manual run has none, and only generates.
    condition: >-
      and(not(canceled()), in(variables['Build.Reason'], 'PullRequest', 'IndividualCI', 'BatchedCI'),
      notIn(dependencies.plan.outputs['plan.publishMatrix'], '', '{}'))
    strategy:
      matrix: $[ dependencies.plan.outputs['plan.publishMatrix'] ]
    steps:
      # On Azure Repos, the job's token reaches only the repositories that it checks out or uses.
      - checkout: self
      - task: DownloadPipelineArtifact@2
        inputs:
          itemPattern: sdk-$(sdkName)-*/**
          targetPath: $(Agent.TempDirectory)/runs
      - task: SdkPublish@1
        inputs:
          sdkName: $(sdkName)
          outFolder: $(Agent.TempDirectory)/runs
          githubConnection: ${{ parameters.writeConnection }}
