"""The cheapest facilities for a site. docs/least-cost.md describes the method."""
