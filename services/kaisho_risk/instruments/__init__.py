"""What is listed, whether it is trading, and its prices."""
