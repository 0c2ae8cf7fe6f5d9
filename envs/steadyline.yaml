# The dependencies of pyproject.toml, at the versions of pins.txt. docs/cluster.md shows how to use it.
name: steadyline
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - altair==6.4.0
      - charset-normalizer==3.5.3
      - filelock==4.7.0
      - jinja2==3.1.6
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - platformdirs==4.16.0
      - polars==2.2.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyscipopt==6.3.0
      - pyyaml==6.0.5
      - rich==15.0.0
      - snakemake==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - starlette==1.11.2
      - typer==0.29.5
      - uvicorn==0.58.0
      - vl-convert-python==1.9.0.post1
      - xlrd==2.0.2
