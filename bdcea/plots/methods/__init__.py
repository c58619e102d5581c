"""The typed methods of `result.plot`, by topic. Each names a function in `figures/`."""
