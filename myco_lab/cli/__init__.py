"""`myco-lab`. Each command has its arguments in `parsers`, and a module with a `main`."""
