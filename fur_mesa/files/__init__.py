"""Reading and writing files as people have them, and telling what a file is."""
