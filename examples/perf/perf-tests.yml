Tests:
  - Test: parse
    Class: ParseTest
    Arguments:
      - --size 10
      - --size 1000
