Tests:
  - Test: matrix
    Class: MatrixTest
    Arguments:
      - --selection sparse
      - --selection pairwise
  - Test: readme headings
    Class: HeadingsTest
