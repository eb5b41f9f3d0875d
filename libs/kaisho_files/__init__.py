"""Reading the files that users supply, and writing ones that are safe to open."""
