"""Pictures of what the analyses return, drawn with matplotlib."""
