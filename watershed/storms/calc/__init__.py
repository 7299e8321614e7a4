"""A storm on a network of sub-basins, and where to put ponds and swales. docs/storms.md describes it."""
