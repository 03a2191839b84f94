language: js
omitted_paths:
  - .ci/*
  - examples/*
  - dist/**
required_readme_sections:
  - ^engsys-tasks$
  - ^Tasks$
  - ^Documentation$
