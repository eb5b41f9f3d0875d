"""What every live process needs: its settings, errors, background tasks and main loop."""
