"""Ways to forecast VaR. `registry` lists them, and `base` says what they share."""
