name: gaugemark
display_name: gaugemark
categories: ["Measurement", "Annotation"]
contributions:
  commands:
    - id: gaugemark.get_reader
      title: Open a gaugemark job
      python_name: gaugemark.plugins.reader:get_reader
    - id: gaugemark.panel
      title: Review a gaugemark job
      python_name: gaugemark.plugins.panel:ReviewPanel
    - id: gaugemark.marker_job
      title: Simulated marker job
      python_name: gaugemark.plugins.samples:marker_job
    - id: gaugemark.dial_job
      title: Simulated dial job
      python_name: gaugemark.plugins.samples:dial_job
  readers:
    - command: gaugemark.get_reader
      filename_patterns: ["*.toml"]
      accepts_directories: true
  widgets:
    - command: gaugemark.panel
      display_name: Review
  sample_data:
    - command: gaugemark.marker_job
      key: marker_job
      display_name: Simulated marker job
    - command: gaugemark.dial_job
      key: dial_job
      display_name: Simulated dial job
