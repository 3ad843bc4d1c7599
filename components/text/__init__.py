"""Numbers and results as text. None of it needs Dash."""
