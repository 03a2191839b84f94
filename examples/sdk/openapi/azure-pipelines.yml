trigger: [main]
pr: [main]
jobs:
  - template: ../templates/sdk-jobs.yml
    parameters:
      writeConnection: sdk-automation # On Azure Repos, leave this out.
