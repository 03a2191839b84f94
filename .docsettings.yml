language: js
omitted_paths:
  - .ci/*
  - examples/*
  - scripts/*
  - dist/**
required_readme_sections:
  - ^engsys-tasks$
  - ^Tasks$
  - ^Documentation$
