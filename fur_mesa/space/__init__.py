"""Where patches lie: the rectangle of the world, and lists of neighbours."""
