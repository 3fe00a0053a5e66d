"""The values that users give: checking them, and ranges of them."""
