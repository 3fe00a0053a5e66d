"""What bridges Mesa's versions and tames Numba. Look here first after an upgrade."""
