name: durabilitykit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - beautifulsoup4>=4.12
  - charset-normalizer>=3.3
  - ipykernel>=6.17.1
  - ipython>=7.34
  - ipywidgets>=7.7.1
  - jinja2>=3.1
  - jupyter_client>=7.4.9
  - jupyter-server-mathjax>=0.2.6
  - jupyterlab>=4.2
  - lazy_loader>=0.4
  - matplotlib-base>=3.9  # without Qt
  - mistune>=3.0
  - nbclient>=0.10
  - nbconvert>=7.16.6
  - nbformat>=5.10
  - numpy>=2.0
  - pandas>=2.2.2
  - pygments>=2.15
  - scipy>=1.15
  - tqdm>=4.66
  - traitlets>=5.7.1
  - xlrd>=2.0.1
  # for the tests; the one of Parquet is skipped, as PyArrow is large
  - hatchling>=1.27
  - nbval>=0.11
  - openpyxl>=3.1
  - pillow>=10.1
  - pytest>=8.2
  - pytest-xdist>=3.5
  - pyyaml>=6
  - pip
  - pip:
      - -e .
