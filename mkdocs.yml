# `make docs` builds the manual into build/site. A new page goes in `nav` here and in the index, docs/README.md.
site_name: semrules
site_dir: build/site
use_directory_urls: false  # so that the site opens from a folder, with no server
strict: true
hooks: [tests/docs/repository_pages.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the theme's own would be fetched from another host
  features: [content.code.copy, navigation.sections]

markdown_extensions:
  - pymdownx.superfences
  - sane_lists  # keeps the numbers of a list that carries on after a heading
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # the same anchors as GitHub's

nav:
  - README.md
  - Guides:
      - guides/analyst.md
      - guides/settlement.md
      - guides/ci.md
  - Concepts:
      - profiles.md
      - rule-concepts.md
      - versions.md
      - readings.md
      - validation.md
      - schedule.md
      - schedule-model.md
  - Reference:
      - glossary.md
      - Running:
          - command-line.md
          - input.md
          - fetch.md
          - check.md
          - output.md
          - explain.md
          - compare.md
          - reconcile.md
          - report.md
          - schedule-input.md
          - performance.md
          - upgrading.md
      - Python:
          - library.md
          - library-reference.md
      - Rules:
          - rule-language.md
          - rule-recipes.md
          - rule-expressions.md
          - rule-inputs-outputs.md
          - rule-prices.md
          - rule-parameters.md
          - rule-format-1.md
          - rule-tools.md
          - rule-workbook.md
          - proposals.md
          - scenarios.md
          - coverage.md
          - mutation.md
          - traceability.md
      - Facts and actions:
          - rule-kinds.md
          - rule-kinds-units.md
          - rule-kinds-instructions.md
          - rule-kinds-acceptances.md
          - rule-kinds-quantities.md
          - rule-kinds-checks.md
          - rule-kinds-schedule.md
  - Development:
      - architecture.md
