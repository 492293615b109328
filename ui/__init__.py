"""Charts, reports and layer styles."""
