"""The workbench at /staff. docs/rights.md has the table of who may use which route."""
