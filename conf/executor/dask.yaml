# A Dask cluster; see docs/how-to/clusters.md.
name: dask
address: null # a scheduler's, as tcp://HOST:8786; null starts a cluster on this machine
