"""What every page is built on: the view of a request, cached results, pages and actions."""
