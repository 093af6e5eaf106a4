"""What all routes share: reading requests, writing answers, and who may call."""
