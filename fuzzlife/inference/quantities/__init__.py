"""The quantities that are reported, each a scalar function of θ on a scale without bounds."""
