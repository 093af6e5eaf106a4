"""Models over a flat parameter vector θ. Only this package knows what θ holds."""
