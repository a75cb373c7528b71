"""What a union record is about, worked out with a vocabulary. It adds search keys, and changes no value."""
