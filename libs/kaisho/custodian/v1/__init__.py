"""Generated from protos/kaisho/custodian/v1."""
