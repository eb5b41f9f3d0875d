"""The contract between a venue and an outside custodian."""
