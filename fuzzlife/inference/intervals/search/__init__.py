"""Finds the ends of intervals from the profile likelihood, in compiled code.

An end maximises a signed quantity ψ(θ) over the region where the log-likelihood l is at least
l̂ − root²/2. There, score + ν·∇ψ = 0 for a Lagrange multiplier ν > 0.
"""
