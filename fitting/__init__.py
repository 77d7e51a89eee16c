"""How the shipped weights are made. `make fit` runs it; the package never imports it."""
