"""What the tests, the studies and the benchmarks share. It imports none of them."""
