"""A statement of rights as written, read into the URI that Creative Commons or RightsStatements.org gives it."""
