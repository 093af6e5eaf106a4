"""Estimators, intervals, the bootstrap, MCMC and simulation."""
