"""The notations, objects and files in which people keep their plants."""
