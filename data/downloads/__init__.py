"""Series from online services: the services, the usual factors, and refreshing a study."""
