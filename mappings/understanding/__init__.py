"""What the parts of a query are taken for. It only ever adds to what the words find literally."""
