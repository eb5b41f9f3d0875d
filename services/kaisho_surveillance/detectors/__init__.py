"""One module for each pattern of abuse. Each listens to the tape and adds alerts."""
