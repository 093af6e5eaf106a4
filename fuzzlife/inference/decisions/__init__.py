"""What to do: forecasts, replacement ages and demonstration tests."""
