"""From a study's series to returns on shared dates."""
