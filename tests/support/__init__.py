"""What tests share."""

from support.story import SHARED_DATA, Story, shared_file

__all__ = ["SHARED_DATA", "Story", "shared_file"]
