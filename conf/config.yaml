# The lab's primary config; see docs/how-to/configuration.md. Each folder here is a group of options.
defaults:
  - algorithm: myco
  - suite: cec2022

  # Myco's own parameters, and its slots in the order of an iteration
  - myco
  - init: uniform
  - kappa: linear
  - selection: always
  - restart: "off"
  - population: constant
  - anchors: reevaluate
  - potential: minmax
  - topology: radius
  - community: louvain
  - community_filter: "on"
  - flow: "on"
  - plasticity: "on"
  - refine: "off"
  - kick: isolated
  - motion: inertial
  - boundary: clip
  - roi: "on"

  # How any algorithm ranks points that break constraints
  - feasibility: rules

  # The slots that your own code declares, each at its default
  - optional myco_slots: declared

  # A preset overrides those. An experiment is added last, by +experiment=NAME.
  - preset: paper
  - executor: local
  - _self_
  - override hydra/job_logging: none

# Which runs
objective: null # your own function, as file.py:function, in place of a suite
bounds: null # its bounds
functions: null # all of the suite's
dims: null # 10 if the suite has it, or else its first
runs: 5 # or auto
precision: null # with runs=auto, the half-width that each effect's interval must reach
max_runs: null # with runs=auto, the most that a function gets
runs_guard: null # with runs=auto, light (the usual) or full: the guard against rare results
budget: null # the suite's own for each dimension
seeds: paper # or competition
seed_offset: 0
name: null # a label for the variant

# How they are carried out
store: null # results/runs, or results/NAME for an experiment
trace: true
keep_code: true # copy your code and config files into the store
plugins: []
workers: null # every core
timeout: null # seconds a run
fail_fast: false
dry_run: false
debug: false # run in this process, and store nothing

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
