"""From tax law and shocks to each good's price."""
