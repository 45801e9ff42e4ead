# The lab's primary config; see docs/how-to/configuration.md. Each folder here is a group of options.
# The comments on the keys, here and in those folders, make up docs/reference/options.md.
defaults:
  - algorithm: myco # The optimiser: Mycelial Search, a baseline or your own.
  - suite: cec2022 # The problems to run on.

  # Myco's own parameters, and its slots in the order of an iteration
  - myco
  - init: uniform # Where the population starts.
  - kappa: linear # How strongly the flow favours better neighbours, over the run.
  - selection: always # Whether a tip keeps a move that made it worse.
  - restart: "off" # When the search starts again with a new population.
  - population: constant # How the population's size changes.
  - anchors: reevaluate # Which good points stay in the graph as fixed nodes.
  - potential: minmax # How the nodes' values are put on a common scale.
  - topology: radius # Which nodes are joined by edges.
  - community: louvain # How the graph is split into communities.
  - community_filter: "on" # Which communities are kept.
  - flow: "on" # How a tip is pulled toward its neighbours.
  - plasticity: "on" # How the edges' conductances adapt.
  - refine: "off" # Which local search runs beside the population.
  - kick: isolated # How tips with few neighbours are perturbed.
  - motion: inertial # How the tips move.
  - boundary: clip # What happens to a tip that leaves the bounds.
  - roi: "on" # Ridge-Oriented Injection: how a new point is made from two anchors.

  - feasibility: rules # How any algorithm ranks points that break constraints.

  # The slots that your own code declares, each at its default
  - optional myco_slots: declared

  # A preset overrides those. An experiment is added last, by +experiment=NAME.
  - preset: paper # A named set of an algorithm's settings, or a YAML file of your own.
  - executor: local # Where the runs are made: on this machine, or on a Dask cluster.
  - _self_
  - override hydra/job_logging: none

# --- Which runs to make ---

# Your own function, as `file.py:function`. It is short for `suite=custom` with `suite.objective`.
objective: null
# That function's bounds, such as `[-5,5]`. It is short for `suite.bounds`.
bounds: null
# The suite's functions to run: a number, a list, or `range(1,5)`. Null means all, except the
# withdrawn F2 of `cec2017`.
functions: null
# The dimensions: a number or a list. Null means 10, or the suite's first if it lacks 10. If each
# function has its own dimension, this only chooses among the functions.
dims: null
# The number of runs for each function and dimension. `auto` adds runs until `precision` is reached.
runs: 5
# With `runs=auto`, the half-width that each effect's 95% interval must reach, in log10 error. With
# no known optimum it is in ranks from 0 to 1, and on a niching suite in peak ratio. Null means 0.1.
precision: null
# With `runs=auto`, the most runs of a variant on a function. Null means 300.
max_runs: null
# With `runs=auto`, how many runs guard against missing a rare result. Choose `full` if a variant
# may solve a function in a few runs of a hundred. Null means `light`.
runs_guard: null
# The evaluations in each run; `1e5` is accepted. Null means the suite's own for each dimension.
budget: null
# Whose seeds the runs take: the paper's, or those in the CEC organisers' list.
seeds: paper
# A number that is added to every seed. Consecutive runs have consecutive seeds, so for a fresh
# replication use a large one, such as 1000000.
seed_offset: 0
# A label for the variant. It is no part of a run's identity, so it can rename finished runs. With
# null, the label is made from the settings.
name: null

# --- How they are carried out ---

# The folder that the runs are saved in, relative to the current one. Null means `results/runs`, or
# `results/NAME` for an experiment.
store: null
# Whether to store how each run's diagnostics change over time, beside their summary. A stored run
# is not repeated to add its trace. Under `ablate`, `tune` and `audit` the default is false.
trace: true
# Whether to copy your code, its data and your config files into the store, for
# `myco-lab reproduce`.
keep_code: true
# Python files to import, here and in every worker, such as those with your own components.
plugins: []
# The number of worker processes, each with one BLAS thread. Null means one per core.
workers: null
# The seconds after which a run is killed and stored as failed. Null sets no limit.
timeout: null
# Whether the sweep stops at the first failed run.
fail_fast: false
# Whether to only list the variants, with their runs done and to do. Nothing is then written.
dry_run: false
# Whether to make the runs one at a time in this process, for a debugger. The store is then neither
# read nor written.
debug: false

# Runs go to the store, so Hydra makes no folder unless you ask for one.
hydra:
  run:
    dir: .
  output_subdir: null
  job:
    name: myco-lab
    chdir: false
    config:
      override_dirname:
        exclude_keys: [name, store] # so that they can refer to it
