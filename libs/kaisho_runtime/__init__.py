"""The one runtime that wraps every service's core."""
