"""elbowroom beside its peers. `make benchmark` runs it; docs/benchmark.md has the method and the figures."""
