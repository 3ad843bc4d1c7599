"""What pages and reports both say on each topic, from a `View`. None of it needs Dash."""
