"""Backup and restore. docs/deployment.md describes the archive."""
