"""What is listed, and its prices."""
