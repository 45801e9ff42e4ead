# A Dask cluster; see docs/how-to/clusters.md.
name: dask # The executor that this file selects.
# With `executor=dask`, the scheduler's address, as `tcp://HOST:8786`. Null starts a cluster on this
# machine.
address: null
