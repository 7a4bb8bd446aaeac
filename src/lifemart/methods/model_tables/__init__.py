"""Model life tables from a few indicators: log-quadratic, modified logit, and by family."""
