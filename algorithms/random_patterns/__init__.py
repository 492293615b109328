"""The random-patterns test for quadrat maps (Roxburgh and Chesson 1998)."""
