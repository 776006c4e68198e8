# scripts/site gathers the pages and builds this.
site_name: phylonull
docs_dir: target/site-pages
site_dir: target/site
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      # As GitHub makes anchors, with their Greek letters.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start:
      - README.md
      - docs/install.md
      - docs/tutorial.md
      - examples/README.md
  - Analyses:
      - docs/metrics.md
      - docs/p-values.md
      - docs/between-samples.md
      - docs/bins.md
      - docs/figures.md
  - R and Python:
      - docs/r.md
      - From picante: r/vignettes/from-picante.md
      - docs/python.md
      - docs/clusters.md
  - Reference:
      - docs/commands.md
      - docs/running.md
      - docs/formats.md
      - docs/method.md
      - docs/benchmarks.md
      - docs/references.md
      - CHANGELOG.md
  - For contributors:
      - CONTRIBUTING.md
      - docs/architecture.md
      - docs/calibration.md
