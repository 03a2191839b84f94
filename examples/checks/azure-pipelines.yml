# Each check runs even when an earlier one has failed, so that one run shows everything.
pool:
  vmImage: ubuntu-latest

steps:
  - task: EnforceReadme@1
    inputs:
      scanPaths: |
        sdk/storage
        sdk/keyvault
      settingsPath: eng/.docsettings.yml
      target: all
      reportFiles: $(Build.ArtifactStagingDirectory)/readmes.html

  - task: VerifyChangelog@1
    condition: succeededOrFailed()
    inputs:
      changelogPath: sdk/storage/storage-blob/CHANGELOG.md
      forRelease: ${{ eq(variables['Build.Reason'], 'Manual') }}

  - task: CheckAscii@1
    condition: succeededOrFailed()
    inputs:
      exclude: |
        *.resx
        sdk/*/*/test/recordings
      allow: U+2500-U+257F
      reportFiles: $(Build.ArtifactStagingDirectory)/ascii.sarif

  - task: IndexPackages@1
    condition: succeededOrFailed()
    inputs:
      settingsPath: eng/.docsettings.yml
      packageOutput: $(Build.ArtifactStagingDirectory)/packages.md

  # On Azure DevOps Server, use PublishBuildArtifacts@1: see docs/installing.md.
  - publish: $(Build.ArtifactStagingDirectory)
    # A name can be used once in a run, and "Rerun failed jobs" is the same run.
    artifact: reports-$(System.JobAttempt)
    condition: succeededOrFailed()
