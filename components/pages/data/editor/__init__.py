"""The study editor: its screen, and what its buttons do to a draft."""
