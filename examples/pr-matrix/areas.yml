# Runs hand-written stages only when a change affects their part of the repository.
trigger: [main]
pr: [main] # Azure Repos ignores this line: add a build validation policy to the branch.

parameters:
  - { name: all, displayName: Run everything, type: boolean, default: false }

pool:
  vmImage: ubuntu-latest

stages:
  - stage: plan
    jobs:
      - job: plan
        steps:
          - checkout: self
            fetchDepth: 50
          - task: GeneratePrMatrix@1
            name: changes
            inputs:
              all: ${{ parameters.all }}
              areas: |
                backend=services/**
                database=db/**

  # Each condition asks for "not false", so that a misspelt name runs the stage and does not skip it.
  - stage: backend
    dependsOn: plan
    condition: and(succeeded(), ne(dependencies.plan.outputs['plan.changes.backend'], 'false'))
    jobs:
      - job: test
        steps:
          - bash: make -C services test

  - stage: database
    dependsOn: plan
    condition: and(succeeded(), ne(dependencies.plan.outputs['plan.changes.database'], 'false'))
    jobs:
      - job: migrate
        steps:
          - bash: make -C db check
