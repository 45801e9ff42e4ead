"""The algorithms that Myco is compared with. Importing this package registers them."""
