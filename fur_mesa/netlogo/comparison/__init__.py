"""Checking the port against NetLogo's worlds, views and tables."""
