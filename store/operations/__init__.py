"""The rules of cataloguing, and all other work that spans subjects: import, publish, profile change, backup."""
