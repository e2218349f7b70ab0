site_name: pathgraph
theme: readthedocs
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_source: false
nav:
  - index.md
  - Tutorials: [tutorial-bulk.md, tutorial-cells.md, tutorial-convert.md]
  - Pathways: [pathways.md, fetching.md, biopax.md, converting.md]
  - Data: [preparing.md, tables.md]
  - Testing: [choosing.md, results.md, search.md, rivals.md, power.md, paper.md]
  - Showing: [plots.md, report.md]
  - Reference:
      - command-line.md
      - api.md
      - anndata-format.md
      - library-format.md
      - limits.md
      - from-r.md
      - benchmarks.md
      - architecture.md
