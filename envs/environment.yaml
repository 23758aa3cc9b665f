# conda env create -f envs/environment.yaml && conda activate maples
name: maples
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
