"""Priors, and the posterior by quadrature, approximation or MCMC."""
