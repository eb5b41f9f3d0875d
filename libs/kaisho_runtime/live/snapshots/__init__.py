"""Snapshots, and what is built on them: recovery, backups and verification."""
