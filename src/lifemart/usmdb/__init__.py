"""The Bayesian county model of the US Mortality DataBase protocol. `fit.fit_pool` runs it."""
