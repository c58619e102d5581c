# Zensical builds the site from this file.
site_name: bdcea
site_description: Bayesian distributional cost-effectiveness analysis
theme:
  font: false
  features: [content.code.copy]
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            heading_level: 3
            inherited_members: true
            members_order: source
            extensions: [.ci/fence_examples.py]
            filters: ["!^_"]
            docstring_options: {warn_missing_types: false}
validation:
  anchors: warn
nav:
  - Tutorial: index.md
  - Your model's output: inputs.md
  - A trial's patients: trials.md
  - Aggregate DCEA for NICE: aggregate.md
  - Full DCEA: full.md
  - The model's scenarios and tornado: runs.md
  - What a committee asks next: committee.md
  - Value of information: information.md
  - Figures and backends: figures.md
  - Gallery: gallery.md
  - Reports: reports.md
  - How to read a report: reading-a-report.md
  - Saving a result: saving.md
  - Command line: command-line.md
  - The web app: app.md
  - Using it from R: r.md
  - Methods: methods.md
  - From BCEA and dceasimR: from-r.md
  - Validation: validation.md
  - Speed and limits: performance.md
  - Upgrading: upgrading.md
  - API: api.md
  - The code: contributing.md
