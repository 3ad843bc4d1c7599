"""The budget editor: drop spreadsheets, answer what they leave open, check and save."""
