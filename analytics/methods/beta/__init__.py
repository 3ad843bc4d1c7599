"""Beta-conditional historical simulation (Semenov, 2005)."""
