"""The part of NetLogo's language that experiments on Fur use, and what it acts on."""
