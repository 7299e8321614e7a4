"""Rain and flow records, and what follows from them. docs/rainfall.md has the methods."""
