# Do the paper's ablation tables hold?
suite: cec2022_simplified
dims: [10, 20]
runs: 30
trace: false
sweep:
  preset: [released, released_louvain, released_greedy, paper]
