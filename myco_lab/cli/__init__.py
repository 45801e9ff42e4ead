"""Hydra glue and the subcommands of `myco-lab`."""
