"""Profiles: the fields, code tables, visibility and crosswalks of a collection, as data."""
