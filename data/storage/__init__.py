"""Studies on disk: loading one, the library that holds many, and zip archives."""
