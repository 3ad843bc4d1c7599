"""What pages and reports both say on each topic, from a `View`. No module here needs Dash."""
