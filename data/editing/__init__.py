"""A study while it is being built in the editor, and first guesses at what its series are."""
