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
check_links: true
check_snippets: true
max_path_length: 120
known_issues:
  - { path: README.md, rule: link-unpublished, reason: The package is installed from a clone. }
