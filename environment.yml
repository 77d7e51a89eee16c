# From this folder: conda env create -f environment.yml
name: ecgqlib
channels: [conda-forge]
dependencies:
  - python=3.11  # Binder understands no range here
  - pip
  - pip:
      - -r requirements.lock
      - -e .
