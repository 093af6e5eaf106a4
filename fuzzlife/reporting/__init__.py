"""A report as one HTML file: its sentences, tables and plots."""
