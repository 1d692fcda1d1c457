# pdlib with JupyterLab and the tools for the book. Binder builds this file too.
name: pdlib
channels: [conda-forge]
dependencies:
  - python=3.13  # Binder cannot read a range
  - cloudpickle>=3
  - ipykernel>=6.17
  - ipython>=7.34
  - jupyter_client>=7.4.9
  - jupytext>=1.16
  - lazy-loader>=0.4
  - llvmlite>=0.44
  - matplotlib-base>=3.9
  - nbformat>=5.10
  - networkx>=3.3
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - papermill>=2.6
  - pillow>=10
  - platformdirs>=4
  - psutil>=5.9.4
  - pyyaml>=6.0.1
  - scipy>=1.14
  - tqdm>=4.66
  - jupyterlab>=4
  - jupyter-book>=1.0.4,<2
  - nbval
  - pytest-timeout
  - pip
  - pip:
      - sphinx-argparse
      - sphinx-mathjax-offline
      - -e .
