"""A steady, one-dimensional model of a branching river. docs/river.md has its equations."""
