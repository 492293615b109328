"""Codispersion (Buckley et al. 2016) and its null-model tests."""
