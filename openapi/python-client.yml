# For openapi-python-client, which knows no image types and would read a plot as None.
content_type_overrides:
  image/svg+xml: application/octet-stream
  image/png: application/octet-stream
