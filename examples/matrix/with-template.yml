# Queue a run with the variable jobMatrixFilter set to a regex, to run only the jobs whose names match.
jobs:
  - template: /examples/matrix/templates/generate-job-matrix.yml
    parameters:
      JobTemplatePath: /examples/matrix/templates/test-job.yml
      MatrixConfigs:
        - Name: platforms
          Path: examples/matrix/platforms.json
          Selection: sparse
          NonSparseParameters: [TestType]
          GenerateVMJobs: true
      MatrixFilters:
        - NodeVersion=^(?!20)
      MatrixReplace:
        - VmImage=ubuntu-.*/ubuntu-latest
      CloudConfig:
        Cloud: Public
      AdditionalParameters:
        ServiceDirectory: storage
